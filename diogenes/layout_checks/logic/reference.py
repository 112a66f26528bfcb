"""The folder's RTL in simple gates, as what the layout has to equal."""

from collections.abc import Iterator
from dataclasses import replace

from diogenes.common.errors import CheckError
from diogenes.layout_checks.folder import LayoutFolder
from diogenes.layout_checks.logic.flatten import FlatLogic, Flattened, Leaf, Opaque
from diogenes.layout_checks.logic.graph import AndGraph
from diogenes.layout_checks.logic.models import YOSYS_CELLS
from diogenes.layout_checks.netlist import Definition, Use, verilog_netlist
from diogenes.layout_checks.pe_ports import is_generated

# A read beyond a vector gives 0, as it does in the layout's synthesis.
_TO_GATES = (
    "proc -norom; chtype -map $shiftx $shift; setundef -zero; "
    "memory_collect; memory_map; opt_clean; techmap; dffunmap"
)


class Reference:
    """`switch`, `line` and `pe` cut those parts out of a netlist.

    `pinless` are the PE's inputs for which its macro has no signal pin, so that none can be wired.
    """

    def __init__(self, folder: LayoutFolder, with_switch: bool = False) -> None:
        self._folder, self.switch_module = folder, f"{folder.fabric.name}_switch"
        files = [file for file in folder.rtl_files if is_generated(file, folder.fabric)]
        script = _TO_GATES if with_switch else f"blackbox {self.switch_module}; {_TO_GATES}"
        self.netlist = verilog_netlist(files, script, folder.bit_names)
        if not {self.switch_module, folder.line} <= self.netlist.keys():
            raise CheckError("the RTL lacks the switch or the fabric")
        self.switch = self._opaque(self.switch_module, "switch {}")
        self.line = self._opaque(folder.line, "the fabric")
        inputs, outputs = (
            frozenset(bit for bits in ports.values() for bit in bits)
            for ports in (folder.pe.inputs, folder.pe.outputs)
        )
        self.pinless = sorted(inputs - _signal_pins(folder)) if folder.pe_abstract else []
        self.pe = Opaque(
            inputs.difference(self.pinless), outputs, lambda site, pin: f"{pin} of PE {site}"
        )
        self._pe_module = folder.pe.module or "$pe"
        self._complete_array()

    def logic(self, graph: AndGraph, top: str, cut: str | None = None) -> FlatLogic:
        """Without the PEs, and the module `cut`."""
        leaves: dict[str, Leaf] = {**YOSYS_CELLS, self._pe_module: self.pe}
        if cut:
            leaves[cut] = self.switch if cut == self.switch_module else self.line
        module = self.netlist[top]
        return Flattened(graph, self.netlist, leaves, top).logic(module.inputs, module.outputs)

    def link_sources(self) -> Iterator[str]:
        """The terminals that the fabric and the PEs drive."""
        yield from (self.line.terminal(0, pin) for pin in self.line.outputs)
        for site in range(self._folder.fabric.sites):
            yield from (self.pe.terminal(site, pin) for pin in self.pe.outputs)

    def _opaque(self, name: str, called: str) -> Opaque:
        module = self.netlist[name]
        outputs = frozenset(module.outputs)
        return Opaque(module.inputs, outputs, lambda site, pin: f"{pin} of {called.format(site)}")

    def _complete_array(self) -> None:
        """An array that has no RTL is the fabric. A macro that has none takes `tx` and `rx`."""
        folder, line = self._folder, self.netlist[self._folder.line]
        ports = {port: port for port in line.ports}
        bare = Definition(dict(ports), {"fabric_i": Use(folder.line, dict(ports))}, line.inputs)
        array = self.netlist.setdefault(folder.array, bare)
        if folder.pe.module or not folder.pe_abstract:
            return
        nets, pes = dict(array.ports), {}
        buses = {pin.partition("[")[0] for pin in folder.pe_abstract.pins}
        for site in range(folder.fabric.sites):
            pins = {}
            for port, bits in folder.pe.bits.items():
                for number, bit in enumerate(bits if port in buses else (), site * len(bits)):
                    name = port if port in array.ports else f"{port}[{number}]"
                    pins[bit] = nets[name] if port == "active" else nets.pop(name)
            pes[f"pe{site}"] = Use(self._pe_module, pins)
        self.netlist[folder.array] = replace(
            array, ports=nets, instances=array.instances | pes, inputs=array.inputs & set(nets)
        )


def _signal_pins(folder: LayoutFolder) -> set[str]:
    facts = folder.pe_abstract.facts if folder.pe_abstract else {}
    signals = {pin: pin for pin, fact in facts.items() if fact.use not in ("power", "ground")}
    return set(folder.pe.respelt(signals))
