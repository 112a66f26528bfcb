"""The floorplan, read back from its GDS."""

from dataclasses import replace
from xml.etree import ElementTree

import gdstk
import networkx as nx
import pytest
from klayout import db
from PIL import Image

import diogenes
from diogenes.common.errors import CheckError, InputError
from diogenes.common.resources import TECHNOLOGIES
from diogenes.layout.technology import load_technology
from tests.layout.layouts import assert_clean, check_lvs, edit_gds, lay_out, on_layer
from tests.samples import sample_fabric

METAL3 = (30, 0)


def test_each_bundle_wire_is_one_shape_from_switch_to_switch(tmp_path):
    """By plain geometry, without the project's own extraction."""
    fabric = sample_fabric("mesh:2x3", spares=1)
    lay_out(fabric, tmp_path, fold=False)
    line = gdstk.read_gds(tmp_path / "layout" / "chip.gds")["chip_fabric"]
    sites = sorted((ref.origin[0], ref) for ref in line.references)
    on_wire = {}
    for metal in (10, 30):
        wires = gdstk.boolean(line.get_polygons(layer=metal, datatype=0), [], "or")
        for site, (_, reference) in enumerate(sites):
            assert reference.cell.name == "chip_site"
            pins = reference.cell.references[0].get_labels(layer=metal, texttype=5)
            for pin in (pin for pin in pins if pin.text.startswith(("west", "east"))):
                point = (pin.origin[0] + reference.origin[0], pin.origin[1] + reference.origin[1])
                (wire,) = (number for number, shape in enumerate(wires) if shape.contain(point))
                on_wire.setdefault((metal, wire), set()).add((site, pin.text))
    joined = [pins for pins in on_wire.values() if len(pins) > 1]
    wanted = [
        {(site, f"east{page}_{out}[{bit}]"), (site + 1, f"west{page}_{into}[{bit}]")}
        for site in range(fabric.sites - 1)
        for page, slots in enumerate(fabric.bundles)
        for bit in range(slots * fabric.link_width)
        for out, into in (("out", "in"), ("in", "out"))
    ]
    assert sorted(map(sorted, joined)) == sorted(map(sorted, wanted))


@pytest.mark.parametrize(
    ("graph", "fabric_options", "options"),
    [
        (nx.empty_graph(1), {"spares": 0, "link_width": 1}, {}),
        ("ring:9", {}, {"aspect_ratio": 0.01, "pe_size": (1, 1)}),
        ("mesh:4x4", {"host_links": [("0_0",), ("1_0",)], "spares": 1}, {"aspect_ratio": 2}),
    ],
)
def test_floorplans_are_clean(graph, fabric_options, options, tmp_path):
    fabric = sample_fabric(graph, **fabric_options)
    lay_out(fabric, tmp_path, **options)
    assert_clean(fabric, tmp_path)


@pytest.mark.parametrize("aspect", [0.25, 1, 6])
def test_the_line_folds_towards_the_aspect_ratio_with_few_empty_places(aspect, tmp_path):
    figures = lay_out(sample_fabric("ring:100"), tmp_path, aspect_ratio=aspect)
    width, height = figures["size_um"]
    assert 1 / 1.5 < width / height / aspect < 1.5
    assert figures["rows"] * figures["columns"] - 102 <= 6


def test_the_other_views_open(tmp_path):
    lay_out(sample_fabric("ring:4"), tmp_path, oasis=True)
    layouts = [db.Layout(), db.Layout()]
    for layout, name in zip(layouts, ("chip.gds", "chip.oas"), strict=True):
        layout.read(str(tmp_path / "layout" / name))
    assert [layout.top_cell().name for layout in layouts] == ["chip_array"] * 2
    assert layouts[0].top_cell().bbox() == layouts[1].top_cell().bbox()
    sources = {e.text for e in ElementTree.parse(tmp_path / "layout" / "chip.lyp").iter("source")}
    assert {f"{info.layer}/{info.datatype}@1" for info in layouts[0].layer_infos()} <= sources
    assert len(Image.open(tmp_path / "layout" / "chip.png").getcolors(1 << 24)) > 20


def test_a_cut_wire_fails_lvs(tmp_path):
    lay_out(fabric := sample_fabric("ring:4"), tmp_path)
    edit_gds(
        tmp_path,
        "chip_site",
        lambda cell: cell.remove(max(on_layer(cell, METAL3), key=gdstk.Polygon.area)),
    )
    with pytest.raises(CheckError, match="nothing drives"):
        check_lvs(tmp_path, fabric)


def test_layouts_too_large_for_gds_are_refused(tmp_path):
    fabric = sample_fabric("ring:4")
    with pytest.raises(InputError, match="32-bit coordinates"):
        lay_out(replace(fabric, sites=30_000), tmp_path, fold=False)
    with pytest.raises(InputError, match="over the limit"):
        lay_out(replace(fabric, sites=3_000_000), tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("grid: 0.005", "grid: fine", r"mine.yaml:3: grid: 'fine' is not a length"),
        ("gate_area", "gate_aera", "did you mean 'gate_area'"),
        ("  - {name: via3", "# ", "list 4 and 3 vias"),
    ],
)
def test_a_bad_technology_file_is_explained(old, new, message, tmp_path):
    (tmp_path / "mine.yaml").write_text(
        (TECHNOLOGIES / "generic.yaml").read_text().replace(old, new)
    )
    with pytest.raises(InputError, match=message):
        load_technology(tmp_path / "mine.yaml")


def test_every_bit_of_a_narrow_host_link_has_its_pin(tmp_path):
    widths = {"north": {"tx": 0, "rx": 1}, "south": {"tx": 1, "rx": 0}}
    config = {
        "graph": {"family": "mesh:2x2", "host_links": [["0_0", "north"], ["1_1", "south"]]},
        "embedding": {"effort": 0},
        "array": {"link_width": 3, "named_ports": True, "port_widths": widths},
    }
    checks = diogenes.verify(diogenes.run(config, tmp_path).folder, trials=1).to_json()
    assert set(checks["checks"].values()) == {"pass"}, checks
