"""The Verilog views of a fabric."""

from collections.abc import Iterator
from functools import partial

from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.fabric.bundle import Action, Role
from diogenes.fabric.model import Bus, Fabric
from diogenes.rtl.bench import bench_files, sample_trials
from diogenes.rtl.names import comment

_TRIALS_IN_FOLDER = 3


def verilog_files(fabric: Fabric, templates: Templates) -> Files:
    """The switch, the line, their file list and their test bench."""
    render = partial(
        templates.render,
        fabric=fabric,
        comment=comment,
        describe=partial(describe_role, fabric),
        west_end=partial(_west_end, fabric),
    )
    files: Files = {
        f"{fabric.name}_{kind}.v": render(f"rtl/{kind}.v.j2") for kind in ("switch", "fabric")
    }
    files["fabric.f"] = "".join(f"{file}\n" for file in files)
    files |= bench_files(fabric, sample_trials(fabric, _TRIALS_IN_FOLDER), templates)
    return {f"rtl/{file}": text for file, text in files.items()}


def _west_end(fabric: Fabric, bus: Bus) -> Iterator[tuple[int, int, int | None]]:
    """The bus cut into runs: the first bit, the width, and the host's word or None."""
    offsets, done = fabric.bundle_table[bus.page].offsets[bus.way], 0
    hosted = sorted(
        (offsets[port.slot], width, word)
        for word, port in enumerate(fabric.host_ports)
        if port.page == bus.page and (width := getattr(port.bits, bus.way))
    )
    for low, width, word in hosted:
        if done < low:
            yield done, low - done, None
        yield low, width, word
        done = low + width
    if done < bus.width:
        yield done, bus.width - done, None


def describe_role(fabric: Fabric, role: Role) -> str:
    names = [comment(fabric.port_name(port)) for port in range(fabric.ports)]
    return (
        "; ".join(
            f"{page}: {action.describe(names)}"
            for page, action in enumerate(role.actions)
            if action != Action()
        )
        or "no links"
    )
