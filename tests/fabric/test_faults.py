"""Fault lists, masks and testers' tables."""

import os

import numpy as np
import openpyxl
import pytest

from diogenes import api
from diogenes.common.errors import InputError
from diogenes.fabric.dies import repair_die, repair_dies
from diogenes.fabric.faults import gather_faults
from tests.command import diogenes, diogenes_json

SITES = 12
FLAGS = [site in (3, 7) for site in range(SITES)]


def table(header, good, bad, separator=","):
    rows = [f"{site}{separator}{bad if flag else good}" for site, flag in enumerate(FLAGS)]
    return "\n".join([header, *rows]) + "\n"


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8"):
        (tmp_path / "faults").write_text(text, encoding)
        return gather_faults(SITES, file=tmp_path / "faults")

    return write_and_read


@pytest.mark.parametrize(
    "faults",
    [
        *("0,0,1,1,0,1,0", "0010010", "100000000000", "0001 0001 0000", "0x88", "P,P,F"),
        *(FLAGS, np.array(FLAGS), np.array(FLAGS, int), [True], dict(enumerate(FLAGS))),
        [1 + 4 * flag for flag in FLAGS],
    ],
)
def test_flags_are_not_taken_for_sites(faults):
    with pytest.raises(InputError, match=r"flag for each site.*--mask"):
        gather_faults(SITES, faults)


@pytest.mark.parametrize(
    ("faults", "expected"),
    [
        ("0,1", {0, 1}), ("1 10 11", {1, 10, 11}), ("003,010", {3, 10}), ("1,1", {1}),
        ("2-4,9", {2, 3, 4, 9}), ("", set()), (np.flatnonzero(FLAGS), {3, 7}),
        (iter([4, 4, 5.0]), {4, 5}),
    ],
)  # fmt: skip
def test_lists(faults, expected):
    assert gather_faults(SITES, faults) == expected


@pytest.mark.parametrize(
    "mask", ["000100010000", "0,0,0,1,0,0,0,1,0,0,0,0", "0x88", "12'b1000_1000", np.array(FLAGS)]
)
def test_masks(mask):
    assert gather_faults(SITES, [1], mask) == {1, 3, 7}


@pytest.mark.parametrize("mask", ["0001", "3,7", "0x1000", 136, [2] * SITES])
def test_bad_masks(mask):
    with pytest.raises(InputError, match="the mask"):
        gather_faults(SITES, mask=mask)


@pytest.mark.parametrize(
    "text",
    [
        "3\n7\n", "# lot 5\n3, 7 # both dead\n", "[3, 7]", "Faulty sites\n3 7\n", "site\n3\n7",
        "faults: 3 7", "PE3\nPE7", "site,reason\n3,open\n7,short", "3,fail\n4,ok\n7,fail",
        "site 3: FAIL\nsite 7: FAIL\nsite 8: PASS", "# faulty sites\n3 7\n",
        table("site,result", "PASS", "Fail"), table("Site #;P/F", "P", "F", ";"),
        table("Lot 5, wafer 2\n\nPE\tfailed", 0, 1, "\t"), table("site passed", 1, 0, " "),
        table("site,faulty", "F", "T"), table("site,ok", "TRUE", "FALSE"),
        table("site,dead", "", "x"), table("site,failed\n[no],-", 0, 1),
        table("site,result (1 = pass)", 1, 0),
        table("# site,fault_free", 1, 0), table("site,scan,bist", "pass,pass", "pass,fail"),
        table("site,result,mA", "pass,1.5", "fail,9") + "Total,2,\n",
        "| site | result |\n|---|---|\n| 3 | fail |\n| 7 | fail |\n",
    ],
)  # fmt: skip
def test_files(read, text):
    assert read(text) == read(text, "utf-16") == {3, 7}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("site,result", 0, 1), ":2: .*may mean a pass or a fail"),
        (table("site,pass/fail", 0, 1), "may mean a pass or a fail"),
        (table("site,bin", 1, 2), "cannot tell from 'bin'"),
        (table("", 0, 1), "no header"),
        (table("site,result", "pass", "untested"), ":5: .*neither"),
        (table("site,result", "pass", ""), ":5: .*neither"),
        (table("site,failed", "", ""), "neither"),
        ("site,result\n12,fail", ":2: there is no site 12"),
        ("site,pe,result\n1,2,fail", "both"),
        ("site,result\n", "no rows"),
        ("good sites\n1\n2\n", "does not list faulty"),
        ("tester offline", "does not list faulty"),
        ("fault count: 2\n3 7", "not a site number"),
        ("0\n0\n1\n0\n", "flag for each site"),
        ("pass\npass\nfail\n", "flag for each site"),
        ("7-3", "backward"),
    ],
)
def test_files_that_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "die,site,result\nA,0,fail\nB,0,pass\nA,1,fail\n",
        "Die ID;Site;Result\nA;0;fail\n;1;fail\nB;0;pass\n",
        "die,faulty sites\nA,0,1\nB,\n",
        "die,site0,site1,site2\nA,F,F,P\nB,P,P,P\n",
    ],
)
def test_wafers(read, text):
    assert read(text) == {"A": {0, 1}, "B": set()}


def test_dies_may_be_named_by_several_columns(read):
    text = "wafer,x,y,site,failed\n1,0,0,3,1\n1,0,1,3,0\n2,0,0,3,0\n"
    assert read(text) == {"1,0,0": {3}, "1,0,1": set(), "2,0,0": set()}


@pytest.fixture(scope="module")
def chip(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults") / "chip"
    api.run({"name": "chip", "graph": "line:4", "array": {"spares": 2}}, folder)
    return folder


def test_a_workbook_repairs_a_wafer(chip, tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "wafer.xlsx"
    for row in [["Lot 7"], [], ["Die", "Site", "Passed"], [1, 2, False], [2, "0-2", False]]:
        book.active.append(row)
    book.save(path)
    bitstream = api.repair(chip, [2]).bitstream
    lines = diogenes("repair", chip, "--faults-file", path).stdout.splitlines()
    assert lines == [f"1: {bitstream}", "2: unrepairable", "1 of 2 dies can be repaired"]
    wafer = repair_dies(chip, {1: [2], 2: range(3)}, None)
    assert wafer == repair_dies(chip, path, None)
    assert [die["bitstream"] for die in wafer.to_json()["dies"]] == [bitstream, None]
    with pytest.raises(InputError, match="die column"):
        repair_die(chip, (), None, None, path)


def test_standard_input_is_read_or_objected_to_but_never_awaited(chip):
    piped = diogenes_json("repair", chip, "--faults-file", "-", "--mask", "100000", input="3\n")
    assert piped == api.repair(chip, [0, 3]).to_json()
    assert "--faults-file -" in diogenes("repair", chip, input="3\n", status=2).stderr
    assert "not read" in diogenes("repair", chip, "--faults", "1", input="3\n").stderr
    idle, writer = os.pipe()
    assert "bitstream" in diogenes("repair", chip, stdin=idle, timeout=60).stdout
    os.close(idle)
    os.close(writer)
