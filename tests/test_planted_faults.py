"""`verify` judges the files as they are: each planted fault fails its check, and each harmless edit
passes."""

import csv
import json
import re
import shutil
from functools import cache

import pytest

import diogenes
from diogenes.common.errors import DiogenesError
from diogenes.verification import folder_checks
from tests.adopt import planted as adopt
from tests.book import planted as book
from tests.dft import planted as dft
from tests.layout_checks import planted as layouts
from tests.pe import planted as pe
from tests.timing import planted as timing

QUICK = {"name": "chip", "embedding": {"effort": 0}}
DESIGNS = layouts.DESIGNS | {
    "plain": QUICK | {"graph": "complete:5", "partition": "step", "array": {"link_width": 2}},
    **pe.DESIGNS,
    **dft.DESIGNS,
    **adopt.DESIGNS,
    **book.DESIGNS,
}


def replaced(file, pattern, new):
    def plant(folder):
        text, count = re.subn(pattern, new, (folder / file).read_text(), count=1)
        assert count
        (folder / file).write_text(text)

    return plant


def edited_json(file, edit):
    def plant(folder):
        edit(document := json.loads((folder / file).read_text()))
        (folder / file).write_text(json.dumps(document))

    return plant


def emptied(file):
    return lambda folder: (folder / file).write_text("")


def deleted(file):
    return lambda folder: (folder / file).unlink()


def saved_by_a_spreadsheet(folder):
    for table in (folder / "tables").iterdir():
        headings, *rows = csv.reader(table.read_text().splitlines())
        with table.open("w", encoding="utf-8-sig", newline="") as file:
            lines = [[*headings, "notes"], *([*row, "seen"] for row in reversed(rows))]
            csv.writer(file, delimiter=";").writerows(lines)


def one_layer(partition):
    partition["layers"] = [[edge for layer in partition["layers"] for edge in layer]]


WHOLE_FILES = {
    "config.yaml": "config",
    "embedding.json": "embedding",
    "embedding.svg": "datasheet",
    "report.html": "datasheet",
    "tables/types.csv": "tables",
    "tables/stacks.csv": "tables",
    "tables/links.csv": "tables",
    "tables/yield.csv": "tables",
    "rtl/fabric.f": "proof",
    "rtl/chip_switch.v": "simulation",
    "rtl/chip_tb.v": "bench",
    "rtl/trials.txt": "bench",
    "netlist/chip_fabric.json": "equivalence",
    "netlist/cells.csv": "equivalence",
    "partition/partition.json": "partition",
    "partition/layers.csv": "partition",
    "partition/layer1.svg": "datasheet",
}
PLAIN = {
    "an edge twice": (
        edited_json("embedding.json", lambda d: d["edges"].append(d["edges"][0])),
        "embedding",
    ),
    "a false count": (edited_json("fabric.json", lambda d: d.update(multiplexers=2)), "figures"),
    "a false yield": (
        edited_json("fabric.json", lambda d: d["yield"].update(value=0.5)),
        "figures",
    ),
    "a weakened rival": (
        edited_json("fabric.json", lambda d: d["yield"]["plain"].update({"yield": 0.5})),
        "figures",
    ),
    "another graph": (replaced("config.yaml", "complete:5", "ring:5"), "config"),
    "other spares": (replaced("config.yaml", "spares: 2", "spares: 3"), "config"),
    "other widths": (replaced("config.yaml", "link_width: 2", "link_width: 3"), "config"),
    "a link missing": (replaced("tables/links.csv", r"\n.*\n", "\n"), "tables"),
    "a link twice": (replaced("tables/links.csv", r"\n(.*\n)", r"\n\1\1"), "tables"),
    "a false port": (replaced("tables/links.csv", r"\n(\d,\d),\d", r"\n\1,9"), "tables"),
    "a false code": (replaced("tables/stacks.csv", r"\n(0,\d,\d),1", r"\n\1,2"), "tables"),
    "false bits": (replaced("tables/types.csv", "1,001", "1,011"), "tables"),
    "a false curve": (replaced("tables/yield.csv", r"\n0,0\.9", "\n0,0.8"), "tables"),
    "false gates": (replaced("netlist/cells.csv", "mux2,", "mux2,1"), "equivalence"),
    "a false trial": (replaced("rtl/trials.txt", r"\n0 ", "\n1 "), "bench"),
    "a false datasheet": (replaced("report.html", "<dd>7</dd>", "<dd>8</dd>"), "datasheet"),
    "a false repair view": (replaced("report.html", r'"codes": \[1', '"codes": [2'), "datasheet"),
    "a layer not planar": (edited_json("partition/partition.json", one_layer), "partition"),
}
FAULTS = [
    *book.FAULTS,
    *layouts.FAULTS,
    *((f"{file} emptied", "plain", emptied(file), check) for file, check in WHOLE_FILES.items()),
    *((f"{file} deleted", "plain", deleted(file), check) for file, check in WHOLE_FILES.items()),
    *((name, "plain", plant, check) for name, (plant, check) in PLAIN.items()),
    *pe.FAULTS,
    *dft.FAULTS,
    *adopt.FAULTS,
    *timing.FAULTS,
]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return cache(lambda name: diogenes.run(DESIGNS[name], tmp_path_factory.mktemp("built")).folder)


def fails(folder, name):
    """Only the one check runs, which keeps the table quick."""
    (check,) = (check for check in folder_checks(folder, trials=2) if check.name == name)
    try:
        return getattr(check.run(), "status", "pass") == "fail"
    except (DiogenesError, OSError):
        return True


@pytest.mark.parametrize(
    ("design", "plant", "check"), [pytest.param(*row, id=name) for name, *row in FAULTS]
)
def test_a_planted_fault_fails_its_check(built, tmp_path, design, plant, check):
    plant(folder := shutil.copytree(built(design), tmp_path / "out"))
    assert fails(folder, check)


def test_a_fault_fails_only_its_own_checks_and_sets_the_exit_status(built, tmp_path):
    deleted("tables/links.csv")(folder := shutil.copytree(built("plain"), tmp_path / "out"))
    done = diogenes.verify(folder, trials=2)
    assert [name for name, verdict in done.checks.items() if verdict.status != "pass"] == ["tables"]
    assert done.exit_status == 1


def test_harmless_edits_pass(built, tmp_path):
    folder = shutil.copytree(built("plain"), tmp_path / "out")
    saved_by_a_spreadsheet(folder)
    edited_json("embedding.json", lambda d: d.update(note="mine"))(folder)
    edited_json("fabric.json", lambda d: d.update(note="mine"))(folder)
    for file in ("rtl/chip_switch.v", "rtl/chip_tb.v", "rtl/fabric.f"):
        replaced(file, "^", "// reviewed\n")(folder)
    replaced("config.yaml", "^", "# reviewed\n")(folder)
    checks = diogenes.verify(folder, trials=2).to_json()
    assert set(checks["checks"].values()) == {"pass"}, checks
