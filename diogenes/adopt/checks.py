"""`verify`'s checks of `<name>_top`, as rtl/top.f and rtl/macro.f list it."""

from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

from diogenes.adopt.adoption import Adoption
from diogenes.adopt.elaborate import FlatTop, elaborate, flat_top
from diogenes.adopt.hierarchy import Instance, instances_of, path_below
from diogenes.adopt.netlist import Netlist
from diogenes.adopt.proof import prove_same
from diogenes.adopt.simulation import DropIn, simulate_both
from diogenes.adopt.top import control_ports
from diogenes.common.errors import CheckError
from diogenes.common.verdict import Check, Verdict
from diogenes.fabric.model import Fabric
from diogenes.pe.pins import flat_pins
from diogenes.pe.sources import Sources, read_sources
from diogenes.rtl.tools import listed_sources


def top_checks(
    folder: Path,
    fabric: Fabric,
    adoption: Callable[[], Adoption],
    trials: int | None,
    seed: int,
    simulator: str,
) -> Iterator[Check]:
    """`adoption` reads the original again, from the folder's own copy."""
    read = cache(lambda: _read_drop_in(folder / "rtl" / "top.f", fabric, adoption()))

    def prove() -> str:
        _check_lists(folder / "rtl", fabric, *read())
        return _prove(adoption(), *read(), fabric)

    def simulate() -> Verdict:
        return simulate_both(adoption().original, read()[0], fabric, trials, seed, simulator)

    yield Check("top_proof", prove)
    yield Check("top_simulation", simulate)


def _read_drop_in(listing: Path, fabric: Fabric, adoption: Adoption) -> tuple[DropIn, Instance]:
    """With its array. The original's parameters are set as a user's test bench would set them."""
    original, sources = adoption.original.top, _read_listed(listing)
    top = sources.elaborate(f"{fabric.name}_top", original.parameters)
    arrays = instances_of(f"{fabric.name}_array", top)
    if len(arrays) > 1:
        raise CheckError(f"{fabric.name}_top has {len(arrays)} arrays")
    controls = control_ports(adoption, (port.name for port in arrays[0].body.portList))
    flat = flat_top(sources, top, original.parameters, original.images)
    _check_ports(original, flat, set(controls.values()))
    return DropIn(flat, controls, path_below(top, arrays[0])), arrays[0]


def _read_listed(listing: Path) -> Sources:
    if not (files := listed_sources(listing)):
        raise CheckError(f"{listing.name} lists no file")
    return read_sources(files)


def _check_ports(original: FlatTop, drop_in: FlatTop, controls: set[str]) -> None:
    wanted = [port.declaration for port in original.header.ports]
    found = [port.declaration for port in drop_in.header.ports]
    for place, declaration in enumerate(wanted):
        if found[place : place + 1] != [declaration]:
            raise CheckError(f"port {place} of the drop-in is not `{declaration}`")
    for name in controls ^ {port.name for port in drop_in.header.ports[len(wanted) :]}:
        raise CheckError(f"{name} is not a port of both the drop-in and its array")


def _check_lists(rtl: Path, fabric: Fabric, drop_in: DropIn, array: Instance) -> None:
    """The array is the one that its own check proves, and macro.f has the same top around it."""
    top, own, macro = (listed_sources(rtl / f"{name}.f") for name in ("top", "array", "macro"))
    if top[: len(own)] != own:
        raise CheckError("top.f does not start with the files of array.f")
    if not set(macro).issuperset(top[len(own) :]):
        raise CheckError("macro.f lacks a file of the top or its glue")
    sources = _read_listed(rtl / "macro.f")
    outline = instances_of(f"{fabric.name}_array", sources.elaborate(f"{fabric.name}_top"))[0]
    wanted, found = (
        {name: (pin.direction, pin.width) for name, pin in flat_pins(*place).items()}
        for place in ((drop_in.top.sources, array), (sources, outline))
    )
    if found != wanted:
        raise CheckError("the array in macro.f has other ports than the array")


def _prove(adoption: Adoption, drop_in: DropIn, array: Instance, fabric: Fabric) -> str:
    netlist = elaborate(drop_in.top, array, settles=False)
    _check_controls(netlist, drop_in)
    proved = prove_same(adoption.original.netlist, netlist, adoption.binding, fabric)
    return f"for every fault set, {proved}"


def _check_controls(netlist: Netlist, drop_in: DropIn) -> None:
    (pins,) = netlist.boxes.values()
    for pin, port in drop_in.controls.items():
        if pins[pin] != netlist.port(port):
            raise CheckError(f"the port {port} is not joined to the array's {pin}")
