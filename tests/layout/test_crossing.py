"""Bundles over the PE."""

import math

import pytest
from klayout import db

import diogenes
from diogenes.common.errors import UnmetError
from diogenes.layout.dock import DockMaker
from diogenes.layout.technology import HIGH, RISER, load_technology, technology_file
from tests.layout.layouts import assert_clean, lay_out
from tests.layout.macros import BUSES, write_macro
from tests.pe.bound import circuit_of, probe_binding
from tests.samples import sample_fabric


@pytest.fixture
def eager(monkeypatch):
    """A design that is quick to lay out has too few wires to gain by crossing."""
    monkeypatch.setattr("diogenes.layout.shape._WORTH_CROSSING", math.inf)


def metals_over_pes(folder, technology):
    """Those on which the fabric reaches well into a PE's outline."""
    technology = load_technology(technology_file(technology))
    (layout := db.Layout()).read(str(folder / "layout" / "chip.gds"))
    top = layout.top_cell()
    pes = db.Region(top.begin_shapes_rec(layout.layer(*technology.outlines.pe))).sized(-2000)
    found = set()
    for number, metal in enumerate(technology.metals[: RISER + 1]):
        shapes = top.begin_shapes_rec(layout.layer(*metal.drawing))
        shapes.unselect_cells("chip_macro_*")
        found |= set() if (db.Region(shapes) & pes).is_empty() else {number}
    return found


def test_a_free_metal_makes_a_smaller_die_whose_wires_still_cost_yield(tmp_path):
    array = {"bundles": "auto", "named_ports": True, "spares": 0, "link_width": 8}
    config = {"name": "chip", "graph": "mesh:16x16", "array": array, "netlist": False}
    under, beside = (
        diogenes.run(
            config | {"layout": {"pe_size": [500, 500], "pe_metals": n}}, tmp_path / str(n)
        )
        for n in (4, 2)
    )
    assert metals_over_pes(under.folder, "generic") == set()
    assert metals_over_pes(beside.folder, "generic") == {HIGH}
    die, model = beside.layout.array.box, beside.yield_model
    assert model.die_area(0) == pytest.approx(die.width * die.height / 1e12, rel=0.01)
    assert model.die_area(0) < 0.95 * under.yield_model.die_area(0)
    assert model.switch_area > under.yield_model.switch_area


@pytest.mark.parametrize(
    ("technology", "metals", "has_pe"),
    [("generic", 3, False), ("sky130", 2, False), ("sky130", 3, True)],
)
def test_an_outline_is_crossed_on_the_lowest_free_metal(
    technology, metals, has_pe, eager, tmp_path
):
    fabric = sample_fabric("ring:5", link_width=2, host_links=[("0",)])
    design = circuit_of(fabric, probe_binding(fabric)) if has_pe else fabric
    lay_out(design, tmp_path, technology=technology, pe_size=(60, 40), pe_metals=metals)
    assert_clean(fabric, tmp_path)
    assert metals_over_pes(tmp_path, technology) == {metals}


@pytest.mark.parametrize(
    ("technology", "taken", "options", "crossed"),
    [
        ("sky130", 2, {}, {HIGH}),
        ("generic", 3, {}, {RISER}),
        ("generic", 4, {}, set()),
        ("generic", 2, {"pe_metals": 4}, set()),
    ],
)
def test_a_macro_is_crossed_where_it_leaves_room(
    technology, taken, options, crossed, eager, tmp_path
):
    fabric, out = sample_fabric("ring:4"), tmp_path / "out"
    macro = write_macro(tmp_path, [*BUSES, "active"], technology, (30, 40), taken)
    lay_out(fabric, out, technology=technology, pe_macro=macro, **options)
    assert_clean(fabric, out)
    found = metals_over_pes(out, technology)
    assert crossed <= found and all(metal >= options.get("pe_metals", taken) for metal in found)


def test_the_bundles_stay_under_a_pe_whose_dock_does_not_route_beside_it(
    eager, tmp_path, monkeypatch
):
    fabric, in_cells = sample_fabric("line:2", spares=0, link_width=1), DockMaker.in_cells

    def only_under(maker, *arguments):
        if maker.switch.crossing:
            raise UnmetError("no routing", proved=False)
        return in_cells(maker, *arguments)

    monkeypatch.setattr(DockMaker, "in_cells", only_under)
    lay_out(circuit_of(fabric, probe_binding(fabric)), tmp_path, technology="sky130", pe_metals=2)
    assert metals_over_pes(tmp_path, "sky130") == set()
