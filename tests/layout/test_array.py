"""The whole array in cells: its head, its docks, and the wires between them."""

import gdstk
import pytest

from diogenes.circuit.edit import extended
from diogenes.circuit.model import Net, Part, driving, reading
from diogenes.common.errors import InputError
from diogenes.layout.hookup import Hookup
from tests.layout.layouts import assert_clean, lay_out
from tests.pe.bound import circuit_of, probe_binding
from tests.samples import sample_fabric

ECHO = """`timescale 1ns/1ps
module chip_echo (input wire clk, scan, output reg heard);
    always @(negedge clk) heard <= scan;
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


def test_a_net_from_every_site_to_the_head_is_refused():
    circuit = circuit_of(sample_fabric("ring:4"), self_repair=True)
    spy = Part("spy_i", "chip_spy", {"fault": reading(circuit.nets["fault"])}, {})
    with pytest.raises(InputError, match="fault would need a wire from every site"):
        _ = Hookup(extended(circuit, [], site=[spy])).feeds
