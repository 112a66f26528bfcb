"""The whole array in cells: its head, its docks, and the wires between them."""

import gdstk
import pytest

from diogenes.circuit.edit import extended
from diogenes.circuit.model import Net, Part, driving, reading
from diogenes.common.errors import InputError
from diogenes.layout.hookup import Hookup
from diogenes.layout.lef import read_lef
from tests.layout.layouts import assert_clean, lay_out
from tests.pe.bound import circuit_of, probe_binding
from tests.samples import sample_fabric

ECHO = """`timescale 1ns/1ps
module chip_echo (input wire clk, scan, output reg heard);
    always @(negedge clk) heard <= scan;
endmodule
"""
MIRROR = """`timescale 1ns/1ps
module chip_mirror (input wire [1:0] told, output wire [1:0] shown);
    assign shown = {told[0], ~told[1]};
endmodule
"""


def with_echo(circuit):
    """A part of the head that reads the far end of the scan chain."""
    heard, nets = Net("heard", port="output"), circuit.nets
    pins = {"clk": reading(nets["cfg_clk"]), "scan": reading(nets["cfg_out"])}
    part = Part("echo_i", "chip_echo", pins | {"heard": driving(heard)}, {"chip_echo.v": ECHO})
    return extended(circuit, [heard], head=[part])


def test_a_head_and_docks_are_wired_in_a_fold_whose_last_row_is_short_and_mirrored(tmp_path):
    fabric = sample_fabric("ring:5", spares=1, link_width=1, host_links=[("0",)])
    circuit = with_echo(circuit_of(fabric, probe_binding(fabric), self_repair=True))
    options = {"technology": "sky130", "pe_size": (60, 60)}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("diogenes.layout.plan.fold", lambda sites, floor_for, _: floor_for(4))
        figures = lay_out(circuit, tmp_path, **options)
    assert (figures["rows"], figures["columns"]) == (2, 4)
    assert_clean(fabric, tmp_path)
    array = gdstk.read_gds(tmp_path / "layout" / "chip.gds")["chip_array"]
    placed = {reference.cell.name for reference in array.references}
    assert {"chip_head", "chip_return", "chip_feed_trunk", "chip_feed_relay"} <= placed


@pytest.mark.parametrize(("hop", "head_is_tall"), [(100_000, False), (10**6, True)])
def test_every_pin_of_an_array_with_pes_is_on_its_boundary(
    hop, head_is_tall, tmp_path, monkeypatch
):
    fabric = sample_fabric("ring:7", spares=1, link_width=1)
    circuit = circuit_of(fabric, probe_binding(fabric))
    words = (0, None, 1, 2, 3, None, 4, None)
    shown, told = Net("shown", 2, "site", "output", words), Net("told", 2, "site", "input", words)
    pins = {"told": reading(told), "shown": driving(shown)}
    part = Part("mirror_i", "chip_mirror", pins, {"chip_mirror.v": MIRROR})
    monkeypatch.setattr("diogenes.layout.outlets.HOP", hop)
    monkeypatch.setattr("diogenes.layout.plan.fold", lambda sites, floor_for, _: floor_for(3))
    monkeypatch.setattr("diogenes.layout.plan.least_head_rows", lambda _: 999 * head_is_tall)
    lay_out(extended(circuit, [shown, told], site=[part]), tmp_path, technology="sky130")
    assert_clean(fabric, tmp_path)

    abstract = read_lef(tmp_path / "layout" / "chip_array.lef")["chip_array"]
    boxes = [abstract.pins[f"{net}[{bit}]"][0][1] for net in ("shown", "told") for bit in range(10)]
    (width, height), gates = abstract.size, (tmp_path / "layout" / "chip_array.v").read_text()
    sides = [(box.left == 0, box.right == width, box.top == height) for box in boxes]
    assert all(map(any, sides))
    assert list(map(any, zip(*sides, strict=True))) == [not head_is_tall, True, True]
    assert ("outlet_relay" in gates) == (hop < 10**6)


def test_a_net_from_every_site_to_the_head_is_refused():
    circuit = circuit_of(sample_fabric("ring:4"), self_repair=True)
    spy = Part("spy_i", "chip_spy", {"fault": reading(circuit.nets["fault"])}, {})
    with pytest.raises(InputError, match="fault would need a wire from every site"):
        _ = Hookup(extended(circuit, [], site=[spy])).feeds
