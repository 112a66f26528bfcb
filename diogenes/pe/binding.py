"""What every bit of a PE's pins is joined to. Both the `pe` section and `adopt` end here."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from diogenes.circuit.model import Use
from diogenes.pe.module import PEModule, PinBit

SignalKind = Literal["broadcast", "supply", "vertex_input", "vertex_output", "site_output"]
ARRAY_NAMES = frozenset(
    """cfg_clk cfg_rst_n cfg_en cfg_in cfg_out host_tx host_rx tx rx active graph_select fault
    repair_start ready unrepairable repair_shift repair_data repair_en repair_in
    fabric_i repair_i handover_i side_i pe_i""".split()  # noqa: SIM905
)
"""The array's own ports, wires and instances, which no signal may be called."""
TEST_NAMES = ("test_start", "test_done", "test_failed", "tck", "tms", "tdi", "tdo", "trst_n")
"""The ports that the self-test and then JTAG add."""


@dataclass(frozen=True)
class Signal:
    """A port of the array that serves the PEs, in words of `width` bits.

    broadcast, supply            one word, for all PEs
    vertex_input, vertex_output  a side signal: a word for each of `vertices`, the first lowest
    site_output                  a word for each site

    Without `vertices`, a side signal has a word for every vertex, in the order of their indices;
    with several graphs, in spine order.
    """

    name: str
    kind: SignalKind
    width: int
    vertices: tuple[str, ...] | None = None
    use: Use = "signal"


@dataclass(frozen=True)
class LinkBit:
    """A bit of the port that `Fabric.port_name` calls so. It reads 0 where no link brings it."""

    port: str
    number: int


@dataclass(frozen=True)
class SignalBit:
    """A bit of a signal's word. A side input reads 0 at a vertex that has no word."""

    signal: str
    number: int


@dataclass(frozen=True)
class VertexConstant:
    """1 at these vertices and 0 at the others; there is a set for each graph."""

    ones: tuple[frozenset[str], ...]


Source = LinkBit | SignalBit | VertexConstant | Literal["one", "active"]


@dataclass(frozen=True)
class Binding:
    """`inputs` has the sources of the PE's input and inout bits. A bit is the OR of its sources.

    So it can be a link at some vertices and a side signal or constant at others, and with no
    source it is 0. `outputs` has the PE's bit behind each bit that is sent on a link or brought
    out; a link's other bits are 0. One bit may feed many, but at most one of a `site_output`.
    Ports that the fabric lacks are ignored. `fed_back` has, for an input pin, the output pins that
    reach it through logic outside the array without passing a register.
    """

    module: PEModule
    signals: Mapping[str, Signal]
    inputs: Mapping[PinBit, tuple[Source, ...]]
    outputs: Mapping[LinkBit | SignalBit, PinBit]
    fed_back: Mapping[str, frozenset[str]] = field(default_factory=dict)
