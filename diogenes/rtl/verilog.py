"""The Verilog views of a fabric."""

from collections.abc import Iterator
from functools import partial

from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.fabric.bundle import Action, Role
from diogenes.fabric.model import Bus, Fabric
from diogenes.rtl.bench import bench_files, sample_trials
from diogenes.rtl.names import comment
from diogenes.rtl.pe import BoundPE

_TRIALS_IN_FOLDER = 3


def verilog_files(
    fabric: Fabric, templates: Templates, pe: BoundPE | None = None, self_repair: bool = False
) -> Files:
    """Everything under rtl/. `<name>_array` exists if there is a PE or a controller to hold."""
    render = partial(
        templates.render,
        fabric=fabric,
        pe=pe,
        self_repair=self_repair,
        comment=comment,
        describe=partial(describe_role, fabric),
        west_end=partial(_west_end, fabric),
        graph_bits=(len(fabric.programs) - 1).bit_length(),
        most_skipped=max(fabric.sites - min(len(p.vertices) for p in fabric.programs), 1),
    )

    def modules(*kinds: str) -> Files:
        return {f"{fabric.name}_{kind}.v": render(f"rtl/{kind}.v.j2") for kind in kinds}

    files = modules("switch", "fabric")
    lists: Files = {"fabric.f": "".join(f"{file}\n" for file in files)}
    if pe or self_repair:
        files |= modules("repair", "array") if self_repair else modules("array")
        sources = [*files, *(f"pe/{file}" for file in (pe.sources if pe else ()))]
        lists["array.f"] = "".join(f"{file}\n" for file in sources)
    if pe:
        files |= {f"pe/{file}": text for file, text in pe.files.items()}
    files |= lists | bench_files(fabric, sample_trials(fabric, _TRIALS_IN_FOLDER), templates)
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
