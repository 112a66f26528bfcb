"""`verify`'s check of `<name>_array`: its meaning under every fault set, the PE a black box."""

from collections.abc import Mapping
from pathlib import Path

from diogenes.fabric.model import Fabric
from diogenes.pe.binding import Binding
from diogenes.pe.check.gates import read_gates
from diogenes.pe.check.listed import read_array
from diogenes.pe.check.wiring import check_wiring


def check_array(
    folder: Path,
    fabric: Fabric,
    binding: Binding | None,
    self_repair: bool,
    idle: Mapping[str, int] | None = None,
) -> str:
    """`idle` has the levels of the inputs that keep any test logic at rest after its reset."""
    text = read_array(folder / "rtl", fabric.name, binding.module if binding else None)
    gates = read_gates(f"{fabric.name}_array", text.sources, text.boxes)
    check_wiring(gates, fabric, binding, self_repair, idle or {})
    if not binding:
        return "the fabric and its controllers are wired to each other and to the ports"
    return "under every fault set, each PE input, link and output is driven as the config says"
