import numpy as np
import pytest
from klayout import db

from diogenes.common.resources import TECHNOLOGIES
from diogenes.liberty import Liberty
from scripts.characterise.__main__ import CONDITIONS, update
from scripts.characterise.mesh import Mesh
from scripts.characterise.wheel import wiring_parameters
from scripts.characterise.wiring import CONDUCTORS, extract_wiring

NAND = "sky130_fd_sc_hd__nand2_1"


def wiring_of(ports, **boxes):
    """Each port is a layer and a box, in nm."""
    layers = {name: db.Region() for name in (*CONDUCTORS, "licon", "mcon", "gates")}
    layers |= {name: db.Region([db.Box(*box) for box in boxes[name]]) for name in boxes}
    shapes = {name: db.Region(db.Box(*box)) for name, (_, box) in ports.items()}
    mesh = Mesh(layers | shapes, CONDUCTORS, 0.001)
    return extract_wiring(mesh, {n: mesh.on_nodes(ports[n][0], shapes[n]) for n in ports})


def test_a_wire_has_its_squares_and_its_contact():
    start, end, ohms = (0, 0, 170, 170), (3400, 0, 3570, 170), wiring_parameters()
    ports = {"a": ("li1", start), "b": ("met1", end)}
    found = wiring_of(ports, li1=[(0, 0, 3570, 170)], mcon=[end], met1=[end])
    assert found.ohms == {("a", "b"): pytest.approx(19.7 * ohms["rl1"] + ohms["rcl1"], rel=0.01)}


def test_a_port_along_a_whole_wire_sees_a_third_of_it():
    wire = (0, 0, 4500, 150)
    found = wiring_of({"a": ("poly", (0, 0, 5, 150)), "b": ("poly", wire)}, poly=[wire])
    assert found.ohms["a", "b"] == pytest.approx(30 * wiring_parameters()["rp1"] / 3, rel=0.01)


def test_wires_couple_to_their_neighbour_and_to_what_they_cross():
    wires = {"a": (0, 0, 10_000, 170), "b": (0, 350, 10_000, 520)}
    bridge, farads = (4000, 300, 5000, 2000), wiring_parameters()
    ports = {name: ("li1", box) for name, box in wires.items()} | {"c": ("met1", bridge)}
    found = wiring_of(ports, li1=wires.values(), met1=[bridge]).femtofarads
    assert found["a", "b"] == pytest.approx(10e9 * farads["mcl1f_cc_w_0_170_s_0_180"])
    assert found["b", "c"] > 0.17e3 * farads["mcm1l1_ca_w_0_140_s_0_140"]
    assert ("a", "c") not in found


def test_the_script_measures_what_is_shipped(tmp_path):
    update(tmp_path / "typical.lib", CONDITIONS["typical"], ["nand2_1"])
    fresh = Liberty(tmp_path / "typical.lib").cell(NAND)
    shipped = Liberty(TECHNOLOGIES / "sky130" / "typical.lib").cell(NAND)
    assert fresh.truth_table("Y") == 0b0111
    assert fresh.pins["A"].capacitances == pytest.approx(shipped.pins["A"].capacitances, rel=0.02)
    assert len(fresh.arcs) == 2
    for ours, theirs in zip(fresh.arcs, shipped.arcs, strict=True):
        for one, other in zip(ours.delays + ours.slews, theirs.delays + theirs.slews, strict=True):
            assert np.allclose(one.values, other.values, rtol=0.03, atol=0.002)
