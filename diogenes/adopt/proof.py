"""The proof that `<name>_top` drives each PE input and each output as the original does.

The array's own check shows that, under every fault set, it behaves as n PEs joined by the binding
and the fabric's links. Here that ideal array takes its place in the top as it is on disk. The PEs'
outputs, the inputs and the registers' contents are free, and the same on both sides. If all PE
inputs, outputs and register inputs then agree, and the registers start alike, they agree for ever.
"""

from collections.abc import Iterator, Sequence

from diogenes.adopt.miter import Claim, Miter, defined
from diogenes.adopt.netlist import Bit, Netlist
from diogenes.adopt.state import PairedState
from diogenes.common.errors import CheckError
from diogenes.fabric.model import Fabric
from diogenes.pe.binding import Binding, LinkBit, SignalBit, Source, VertexConstant
from diogenes.pe.module import PinBit


def prove_same(original: Netlist, drop_in: Netlist, binding: Binding, fabric: Fabric) -> str:
    """The drop-in's only black box is the array."""
    miter = Miter(original, drop_in)
    state, array = PairedState(miter), _IdealArray(miter, binding, fabric)
    claims = [*array.claims(), *_output_claims(miter), *state.claims()]
    for claim in miter.unproved(claims):
        about = original.name_of(claim.about) if isinstance(claim.about, int) else claim.about
        raise CheckError(f"{claim.prefix} {about} is not driven as in the original")
    return f"{len(claims):,} bits of PE inputs, outputs and registers are driven as in the original"


def _output_claims(miter: Miter) -> Iterator[Claim]:
    """An output that the original leaves undefined may stay so."""
    for name, port in miter.original.module["ports"].items():
        theirs = miter.drop_in.port(name) if port["direction"] == "output" else ()
        for number, (our, their) in enumerate(zip(port["bits"], theirs, strict=False)):
            if not (our in ("x", "z") and their in ("x", "z")):
                yield Claim(f"bit {number} of {name}", "the output", defined(our), miter.net(their))


class _IdealArray:
    """What the binding and the fabric's links promise, on the pins of the drop-in's array."""

    def __init__(self, miter: Miter, binding: Binding, fabric: Fabric) -> None:
        self._miter, self._binding, self._pes = miter, binding, miter.original.boxes
        (self._pins,) = miter.drop_in.boxes.values()
        program = fabric.program()
        if sorted(program.vertices) != sorted(self._pes):
            raise CheckError("the fabric's vertices are not the PEs of the original")
        self._words = {
            name: {vertex: word for word, vertex in enumerate(signal.vertices)}
            for name, signal in binding.signals.items()
            if signal.vertices
        }
        self._senders: dict[tuple[str, str], tuple[str, str, int]] = {}
        for west, east, bits in program.links:
            for source, target, width in ((west, east, bits.eastward), (east, west, bits.westward)):
                here, there = (
                    (program.vertices[end.position], fabric.port_name(end.port))
                    for end in (target, source)
                )
                self._senders |= {here: (*there, width)} if width else {}
        for brought, output in binding.outputs.items():
            if isinstance(brought, SignalBit):
                vertices = self._words[brought.signal]
                pins = [self._pin(brought, vertex) for vertex in vertices]
                miter.share(pins, [self._of_pe(vertex, output) for vertex in vertices])

    def claims(self) -> Iterator[Claim]:
        for pin in self._binding.module.pins.values():
            for vertex in self._pes if pin.direction != "output" else ():
                for bit, name in zip(pin.bits, pin.bit_names, strict=True):
                    wanted = self._of_pe(vertex, bit)
                    if pin.direction == "input" or wanted not in ("x", "z"):
                        found = self._received(vertex, self._binding.inputs.get(bit, ()))
                        yield Claim(vertex, f"the input {name} of", defined(wanted), found)

    def _received(self, vertex: str, sources: Sequence[Source]) -> Bit:
        terms = [net for source in sources if (net := self._term(vertex, source)) != "0"]
        while len(terms) > 1:
            terms.append(self._miter.gate("OR", terms.pop(), terms.pop()))
        return terms[0] if terms else "0"

    def _term(self, vertex: str, source: Source) -> Bit:
        if isinstance(source, LinkBit):
            sender, port, width = self._senders.get((vertex, source.port), ("", "", 0))
            sent = self._binding.outputs.get(LinkBit(port, source.number))
            return self._of_pe(sender, sent) if sent and source.number < width else "0"
        if isinstance(source, SignalBit):
            return self._miter.net(self._pin(source, vertex))
        if isinstance(source, VertexConstant):
            return "1" if vertex in source.ones[0] else "0"
        return "1"

    def _of_pe(self, vertex: str, bit: PinBit) -> Bit:
        return self._pes[vertex][bit.pin][bit.number]

    def _pin(self, bit: SignalBit, vertex: str) -> Bit:
        word = self._words[bit.signal].get(vertex) if bit.signal in self._words else 0
        width = self._binding.signals[bit.signal].width
        return "0" if word is None else self._pins[bit.signal][word * width + bit.number]
