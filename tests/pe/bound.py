"""A PE with one pin of each kind, bound by hand."""

from pathlib import Path

from diogenes.circuit.build import bare_circuit, with_self_repair
from diogenes.circuit.verilog import array_files
from diogenes.common.outputs import write_folder
from diogenes.common.resources import Templates
from diogenes.pe.attach import with_pe
from diogenes.pe.binding import Binding, LinkBit, Signal, SignalBit, VertexConstant
from diogenes.pe.module import PEModule, PEPin, PinBit, Shape
from diogenes.rtl.verilog import verilog_files

PROBE = """`timescale 1ns/1ps
module probe (input wire clk, on, input wire [2:0] given, id, output reg [5:0] seen);
    always @(posedge clk) seen <= on ? {id, given} : 6'bx;
endmodule
"""
PINS = {"clk": 1, "on": 1, "given": 3, "id": 3, "seen": 6}


def probe_binding(fabric):
    """`given` is a side input, `id` the index, and `seen` goes out by vertex and on port 0."""
    pins = {
        name: PEPin(name, "output" if name == "seen" else "input", name, Shape(range(width)),
                    tuple(f"{name}[{bit}]" for bit in range(width)), Path("probe.v"), 2)
        for name, width in PINS.items()
    }  # fmt: skip
    signals = [
        Signal("clk", "broadcast", 1, use="clock"),
        Signal("given", "vertex_input", 3),
        Signal("seen", "vertex_output", 6),
    ]
    inputs = {PinBit("clk", 0): (SignalBit("clk", 0),), PinBit("on", 0): ("active",)}
    for bit in range(3):
        ones = tuple(
            frozenset(v for v, i in zip(p.vertices, p.indices, strict=True) if i >> bit & 1)
            for p in fabric.programs
        )
        inputs[PinBit("id", bit)] = (VertexConstant(ones),)
        inputs[PinBit("given", bit)] = (SignalBit("given", bit),)
    outputs = {SignalBit("seen", bit): PinBit("seen", bit) for bit in range(6)}
    outputs[LinkBit(fabric.port_name(0), 0)] = PinBit("seen", 0)
    module = PEModule("probe", {}, pins, {"pe/probe.v": PROBE})
    return Binding(module, {signal.name: signal for signal in signals}, inputs, outputs)


def circuit_of(fabric, binding=None, self_repair=False):
    circuit = bare_circuit(fabric)
    if self_repair:
        circuit = with_self_repair(circuit, Templates())
    return with_pe(circuit, binding, Templates()) if binding else circuit


def write_array(circuit, folder):
    files = verilog_files(circuit.fabric, Templates()) | array_files(circuit, Templates())
    write_folder(folder, files)
