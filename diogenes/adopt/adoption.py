"""The stage from the user's top to a graph, a binding and glue."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from diogenes.adopt.glue import Glue, make_glue
from diogenes.adopt.options import AdoptOptions
from diogenes.adopt.original import Original, read_original
from diogenes.adopt.sides import SideWiring, wire_array
from diogenes.graphs.graph import Graph
from diogenes.pe.binding import Binding, VertexConstant
from diogenes.pe.copies import StoredSources, memory_images, stored

_HEADINGS = {
    "broadcast": "broadcasts",
    "supply": "supplies",
    "vertex_input": "side inputs",
    "vertex_output": "side outputs",
}
_latest: dict[object, tuple["Adoption", dict[Path, bytes]]] = {}


@dataclass(frozen=True)
class Adoption:
    """`name` is the design's."""

    name: str
    original: Original
    wiring: SideWiring

    @cached_property
    def glue(self) -> Glue:
        return make_glue(self.original.netlist, self.wiring, f"{self.name}_glue")

    @property
    def stored(self) -> StoredSources:
        """The copies of the user's files that let the output folder stand alone."""
        return stored(self.original.top.sources, self.original.top.instance)

    @property
    def graph(self) -> Graph:
        return self.wiring.graph

    @property
    def binding(self) -> Binding:
        return self.wiring.binding

    @property
    def derived_inputs(self) -> list[str]:
        """The array's signals that are not just inputs of the top."""
        pins = set(self.original.netlist.port_bits("input"))
        return [name for name, bits in self.wiring.joined.items() if not pins.issuperset(bits)]

    @property
    def link_width(self) -> int:
        return 1 if self.graph.bits is None else int(self.graph.bits.max())

    @property
    def findings(self) -> dict[str, str]:
        """What the nets of the top became, by heading, for people."""
        names, size = self.graph.names, self.glue.size
        span = names[0] + (f" to {names[-1]}" if len(names) > 1 else "")
        found = {
            "top": self.original.top_name,
            "PEs": f"{len(names)} x {self.original.pe_name}, {span}",
            "links": "; ".join(self._links()) or "none",
        }
        for kind, heading in _HEADINGS.items():
            found[heading] = ", ".join(
                signal.name + (f" at {len(signal.vertices)}" if signal.vertices else "")
                for signal in self.binding.signals.values()
                if signal.kind == kind
            )
        found |= self._other_pins()
        found["glue"] = (
            f"unprotected, about as large as {size.area:,.0f} multiplexers; "
            f"{size.stored_bits:,} stored bits"
            if size.area
            else "wires only"
        )
        return {heading: text for heading, text in found.items() if text}

    def _links(self) -> list[str]:
        ports, bits = self.graph.ports, self.graph.bits
        if ports is None or bits is None:
            return []
        kinds = Counter(
            zip(map(tuple, ports.ends.tolist()), map(tuple, bits.tolist()), strict=True)
        )
        return [
            f"{count} x {ports.names[here]} {'<->' if back else '->'} {ports.names[there]} "
            f"({forth}{f' and {back}' if back else ''} bit{'s' * (forth + back > 1)})"
            for ((here, there), (forth, back)), count in kinds.items()
        ]

    def _other_pins(self) -> dict[str, str]:
        binding, read = self.binding, set(self.binding.outputs.values())
        found: dict[str, list[str]] = {"tie-offs": [], "constants by PE": [], "unread outputs": []}
        for pin in binding.module.pins.values():
            sources = [source for bit in pin.bits for source in binding.inputs.get(bit, ())]
            if pin.direction == "output" and read.isdisjoint(pin.bits):
                found["unread outputs"].append(pin.path)
            elif any(isinstance(source, VertexConstant) for source in sources):
                found["constants by PE"].append(pin.path)
            elif pin.direction == "input" and all(source == "one" for source in sources):
                found["tie-offs"].append(pin.path)
        return {heading: ", ".join(paths) for heading, paths in found.items()}


def adopt(options: AdoptOptions, name: str) -> Adoption:
    """InputError if a drop-in could differ from the original.

    Several stages ask, so the latest result is kept for as long as its files stay the same.
    """
    key = (options.model_dump_json(), name, Path.cwd())
    if key in _latest:
        adoption, contents = _latest[key]
        if all(path.is_file() and path.read_bytes() == text for path, text in contents.items()):
            return adoption
    original = read_original(options, name)
    adoption = Adoption(name, original, wire_array(original.netlist, original.pe))
    sources = original.top.sources
    images = (path for _, path in memory_images(sources, original.top.instance))
    _latest.clear()
    _latest[key] = (
        adoption,
        {p: p.read_bytes() for p in (*options.files, *sources.headers, *images)},
    )
    return adoption
