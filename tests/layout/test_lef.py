"""LEF as tools write it. KLayout's reader is the second opinion on the shapes."""

import gdstk
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from klayout import db

from diogenes.common.errors import InputError
from diogenes.layout.geometry import Box
from diogenes.layout.imported import bounds, read_macro
from diogenes.layout.lef import PinFacts, read_lef
from diogenes.layout.options import MacroOptions
from diogenes.layout.rectangles import polygon_boxes
from diogenes.layout.technology import load_technology, technology_file

HEAD = """VERSION 5.8 ; # MACRO commented
BUSBITCHARS "<>" ;
UNITS DATABASE MICRONS 2000 ; END UNITS
PROPERTYDEFINITIONS MACRO note STRING ; END PROPERTYDEFINITIONS
LAYER m1 TYPE ROUTING ; WIDTH 0.2 ; END m1
LAYER cut TYPE CUT ; END cut
LAYER m2 TYPE ROUTING ; WIDTH 0.4 ; END m2
VIA drawn DEFAULT
  LAYER m1 ; RECT -0.2 -0.1 0.2 0.1 ; LAYER m2 ; RECT -0.1 -0.3 0.1 0.3 ;
END drawn
VIA ruled VIARULE rule ; CUTSIZE 0.1 0.2 ; LAYERS m1 cut m2 ; CUTSPACING 0.1 0.2 ;
  ENCLOSURE 0.05 0.1 0.15 0.2 ; ROWCOL 2 3 ; ORIGIN 0.1 0.2 ; OFFSET 0.01 0.02 0.03 0.04 ;
END ruled
SITE core SIZE 1 BY 2 ; END core
"""


def region(boxes):
    return db.Region([db.Polygon(db.Box(*box)) for box in boxes])


def read(tmp_path, text):
    (tmp_path / "m.lef").write_text(text)
    return read_lef(tmp_path / "m.lef")["m"]


@pytest.mark.parametrize(
    "shapes",
    [
        "RECT 1\n 2 # a comment ; END\n 3\n4\n;",
        "RECT MASK 2 ( 3 4 ) ( 1 2 ) ;",
        "RECT ITERATE 0 0 1 1 DO 3 BY 2 STEP 2 1.5 ;",
        "POLYGON 0 0 4 0 4 3 3 3 3 1 1 1 1 5 0 5 ;",
        "PATH 1 1 4 1 4 3 ;",
        "WIDTH 0.5 ; PATH ( 1 1 ) ( 1 2e0 ) ; LAYER m2 SPACING 0.1 ; PATH 1 1 2 1 ;",
        "VIA 2 3 drawn ;",
        "VIA MASK 011 ( 2 3 ) ruled ;",
    ],
)
def test_shapes_are_read_as_klayout_reads_them(shapes, tmp_path):
    body = f"MACRO m SIZE 9 BY 9 ; OBS LAYER m1 ; {shapes} END END m END LIBRARY"
    obstacles = read(tmp_path, HEAD + body).obstacles
    layout, options = db.Layout(), db.LoadLayoutOptions()
    options.lefdef_config.dbu = 0.001
    layout.read(str(tmp_path / "m.lef"), options)
    assert obstacles
    for metal in ("m1", "m2"):
        wanted = db.Region()
        for index in layout.layer_indexes():
            if layout.get_info(index).name.partition(".")[0] == metal:
                wanted.insert(layout.cell("m").begin_shapes_rec(index))
        assert (region(box for layer, box in obstacles if layer == metal) ^ wanted).is_empty()


def test_names_and_facts_are_read(tmp_path):
    macro = read(
        tmp_path,
        HEAD
        + r"""BEGINEXT "x" MACRO hidden ENDEXT
        macro m
          PROPERTY note "END m ; # text
             over lines" ;
          size 10 by 20; ORIGIN ( 1 -2 ) ; FOREIGN other -1 2 FN ;
          PIN a<3> DIRECTION OUTPUT TRISTATE ; ANTENNADIFFAREA 0.5 LAYER m1 ;
            PORT CLASS CORE ; LAYER m1 ; RECT (0 0) (1 1); END PORT LAYER m2 ; RECT 2 2 3 3 ; END
          END a<3>
          PIN b\[0\] USE CLOCK ; ANTENNAGATEAREA 0.2 ; PORT VIA 1 1 elsewhere ; END END b\[0\]
          PIN m USE POWER ; END m
          DENSITY LAYER m1 ; RECT 0 0 9 9 50 ; END
        END m""",
    )
    assert (macro.size, macro.origin) == ((10_000, 20_000), (1000, -2000))
    assert macro.foreign == ("other", (-1000, 2000), "FN")
    assert macro.pins["a[3]"] == [("m1", (0, 0, 1000, 1000)), ("m2", (2000, 2000, 3000, 3000))]
    assert macro.facts == {
        "a[3]": PinFacts("output", diffusion_area=0.5),
        "b[0]": PinFacts(use="clock", gate_area=0.2),
        "m": PinFacts(use="power"),
    }
    assert (macro.pin_name("b"), macro.pin_name("m[0]"), macro.obstacles) == ("b[0]", "m", [])


def test_a_slanted_edge_shrinks_a_pin_and_grows_an_obstacle():
    points = [(0, 0), (900, 0), (900, 300), (300, 900), (0, 900)]
    exact = db.Region(db.Polygon([db.Point(*point) for point in points]))
    inner, outer = (region(polygon_boxes(points, outer)) for outer in (False, True))
    assert (inner - exact).is_empty() and (exact - outer).is_empty()
    assert outer.area() < 1.1 * inner.area()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("MACRO m\nSIZE wide BY 2 ; END m", "m.lef:2: SIZE has a bad number"),
        ("MACRO m\nOBS LAYER a ;\nRECT 0 0 1 1\nRECT 0 0 2 2 ; END END m", ":3: RECT needs 4"),
        ("MACRO m OBS LAYER a ; PATH 0 0 1 0 ; END END m", "no WIDTH"),
        ("MACRO m OBS RECT 0 0 1 1 ; END END m", "no LAYER"),
        ("MACRO m PIN a END b END m", "END b stands where END a should"),
        ("MACRO m SIZE 1 BY 1 ;", "ends before"),
    ],
)
def test_bad_lef_is_explained(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


WORDS = (  # noqa: SIM905
    "MACRO m END PIN PORT OBS LAYER RECT POLYGON PATH VIA VIARULE WIDTH SIZE BY ORIGIN FOREIGN "
    'MASK ITERATE DO STEP ; ; # \n " \\ ( 1 1 -2.5 nan 1e999'
).split(" ")


@given(st.sampled_from(["", "MACRO m", "MACRO m OBS LAYER a ;"]), st.lists(st.sampled_from(WORDS)))
@settings(max_examples=300)
def test_any_lef_is_read_or_explained(tmp_path_factory, start, words):
    path = tmp_path_factory.getbasetemp() / "fuzzed.lef"
    path.write_text(" ".join([start, *words, "; END END m"]))
    try:
        assert isinstance(read_lef(path), dict)
    except InputError as error:
        assert error.line


def macro_files(tmp_path, statements, rect, drawn):
    library = gdstk.Library()
    for name in ("m", "other"):
        pin, wire = gdstk.rectangle(drawn[:2], drawn[2:], 20), gdstk.rectangle((4, 4), (5, 5), 30)
        library.new_cell(name).add(pin, wire)
    library.write_gds(tmp_path / "m.gds")
    pin = f"PIN a PORT LAYER metal2 ; RECT {rect} ; END END a"
    (tmp_path / "m.lef").write_text(f"MACRO m {statements} SIZE 20 BY 20 ; {pin} END m")
    options = MacroOptions(gds=tmp_path / "m.gds", lef=tmp_path / "m.lef")
    return options, load_technology(technology_file("generic"))


@pytest.mark.parametrize(
    ("statements", "rect", "drawn"),
    [
        ("FOREIGN other ;", "1 0 2 1", (1, 0, 2, 1)),
        ("FOREIGN other 5 3 ;", "1 0 2 1", (6, 3, 7, 4)),
        ("FOREIGN m -5 -3 ; ORIGIN 5 3 ;", "-4 -3 -3 -2", (-4, -3, -3, -2)),
        ("FOREIGN m ; ORIGIN 5 3 ;", "-4 -3 -3 -2", (-4, -3, -3, -2)),
        ("FOREIGN m 0 0 ; ORIGIN 5 3 ;", "-4 -3 -3 -2", (1, 0, 2, 1)),
        ("FOREIGN m 20 0 FN ;", "1 0 2 1", (18, 0, 19, 1)),
    ],
)
def test_the_gds_is_brought_under_the_abstract(statements, rect, drawn, tmp_path):
    macro = read_macro(*macro_files(tmp_path, statements, rect, drawn), "chip_")
    (pin,), (wire,) = (macro.cell.get_polygons(layer=layer, datatype=0) for layer in (20, 30))
    assert macro.abstract.pins["a"] == [("metal2", bounds(pin))]
    assert bounds(pin) == Box(1000, 0, 2000, 1000)
    assert macro.abstract.obstacles == [("metal3", bounds(wire))]
    assert macro.cell.name.startswith(f"chip_{statements.split()[1]}")


def test_a_gds_without_metal_under_a_pin_is_refused(tmp_path):
    with pytest.raises(InputError, match="no metal where the LEF puts the pin 'a'"):
        read_macro(*macro_files(tmp_path, "", "1 0 2 1", (8, 0, 9, 1)), "chip_")
