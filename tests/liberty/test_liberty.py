import pytest

from diogenes.common.errors import InputError
from diogenes.common.resources import TECHNOLOGIES
from diogenes.layout.technology import load_technology, technology_file
from diogenes.liberty import CORNERS, Liberty, LibertyFiles, load_corners
from diogenes.liberty.logic import truth_table

SKY130 = technology_file("sky130")
FOREIGN = """/* A notice. cell (ghost) { } */
library (other) {
  time_unit : "10ps"
  capacitive_load_unit (1, ff);
  default_max_transition : 50;  // in tens of picoseconds
  lu_table_template (turned) {
    variable_1 : total_output_net_capacitance; variable_2 : input_net_transition;
    index_1 ("1, 11"); index_2 ("1, 2, 5");
  }
  cell (AOI) {
    pin (A, B) { direction : input; capacitance : 2; fall_capacitance : 3; }
    pin (Z) {
      direction : output; function : "(A B)'"; max_capacitance : 40;
      timing () {
        related_pin : "A B"; timing_sense : negative_unate;
        cell_rise (turned) { values ("1, 2, 5", \\
                                     "11, 12, 15"); }
        rise_transition (scalar) { values ("7"); }
      }
    }
  }
  cell (OTHER) { pin (A) { direction : input; } }
}
"""


@pytest.fixture
def foreign(tmp_path):
    (file := tmp_path / "other.lib").write_text(FOREIGN)
    return file


def test_units_axes_and_shared_groups_of_another_vendor(foreign):
    library = Liberty(foreign)
    cell = library.cell("AOI")
    assert "ghost" not in library
    assert cell.pins["B"].capacitances == pytest.approx((0.002, 0.003))
    assert cell.pins["Z"].max_capacitance == pytest.approx(0.04)
    assert cell.pins["A"].max_transition == pytest.approx(0.5)
    assert cell.truth_table("Z") == 0b0111
    assert cell.delay(0.03, 0.006, "B") == pytest.approx(0.08)
    assert cell.delay(0.09, 0.021) == pytest.approx(0.29)  # beyond both axes
    assert cell.slew(0.2, 0.02) == pytest.approx(0.07)


def test_an_excerpt_keeps_the_notice_and_only_the_named_cells(foreign, tmp_path):
    (part := tmp_path / "part.lib").write_text(Liberty(foreign).excerpt(["AOI"]))
    assert part.read_text().startswith("/* A notice.")
    assert "OTHER" not in Liberty(part)
    assert Liberty(part).cell("AOI").delay(0.03, 0.006) == pytest.approx(0.08)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"11, 12, 15"', '"11, 12"', r"other.lib:10: AOI: the values of cell_rise do not fit"),
        ('"10ps"', '"1 week"', "the units are unknown"),
        ("output; function", "output; @ function", r"other.lib:13: this is not Liberty"),
        ("cell (AOI)", "cell (NAND)", "no timing for the cell AOI"),
        (FOREIGN, "module m; endmodule", "this is not Liberty"),
    ],
)
def test_a_bad_library_is_refused_with_its_line(foreign, old, new, message):
    foreign.write_text(FOREIGN.replace(old, new))
    with pytest.raises(InputError, match=message):
        Liberty(foreign).cell("AOI")


@pytest.mark.parametrize(
    ("function", "rule"),
    [
        ("A | B & !C", lambda a, b, c: a or (b and not c)),
        ("A B + C'", lambda a, b, c: (a and b) or not c),
        ("A ^ B * C", lambda a, b, c: (a != b) and c),
        ("!(A + B) !C", lambda a, b, c: not (a or b or c)),
        ("1", lambda a, b, c: 1),
    ],
)
def test_functions_follow_libertys_precedence(function, rule):
    rows = (bool(rule(row & 1, row >> 1 & 1, row >> 2)) << row for row in range(8))
    assert truth_table(function, "ABC") == sum(rows)


def test_the_config_comes_before_the_pdk_and_the_pdk_before_the_shipped_tables(
    foreign, tmp_path, monkeypatch
):
    sources = load_technology(SKY130).cells.liberty

    def folders(given=None):
        return [library.file.parent for library in load_corners(given, sources, SKY130).values()]

    monkeypatch.setenv("PDK_ROOT", str(tmp_path))
    assert folders() == [TECHNOLOGIES / "sky130"] * 3
    (pdk := tmp_path / sources[0].folder).mkdir(parents=True)
    for corner in CORNERS:
        (pdk / getattr(sources[0], corner)).write_text(FOREIGN)
    assert folders() == [pdk] * 3
    assert folders(LibertyFiles(slow=foreign)) == [pdk, tmp_path, pdk]
    assert load_corners(None, (), SKY130) is None


def test_the_shipped_corners_have_the_same_cells_in_order_of_speed():
    typical, slow, fast = (Liberty(TECHNOLOGIES / "sky130" / f"{c}.lib") for c in CORNERS)
    assert typical.cells == slow.cells == fast.cells
    for name in typical.cells:
        if typical.cell(name).arcs:
            delays = [library.cell(name).delay(0.1, 0.02) for library in (fast, typical, slow)]
            assert 0 < delays[0] < delays[1] < delays[2]
