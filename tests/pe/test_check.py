"""The proof of the array. Its planted faults are in planted.py."""

import random
import shutil
from itertools import combinations
from pathlib import Path

import pytest

import diogenes
from diogenes.common.errors import CheckError
from diogenes.pe.check import check_array
from diogenes.pe.check.logic import ALWAYS, Mix, Repairs, When, free
from diogenes.verification import folder_checks
from tests.pe.bound import circuit_of, probe_binding, write_array
from tests.pe.planted import ARRAY, DESIGNS, SIDE, edit
from tests.samples import sample_fabric


def meaning(value, unused, inputs):
    """The value on one die, or None if it is unknown."""
    if isinstance(value, When):
        counts = value.off if value.site in unused else value.on
        return bool(counts >> sum(site < value.site for site in unused) & 1)
    if not isinstance(value, Mix):
        return value
    terms = [net for net, guard in value.terms.items() if meaning(guard, unused, inputs)]
    bits = [True if net == ALWAYS else inputs.get(net) for net in terms]
    return None if None in bits else any(bits) != value.inverted


@pytest.mark.parametrize(("sites", "vertices"), [(4, 4), (5, 4), (6, 3), (5, 1)])
def test_the_algebra_agrees_with_every_die(sites, vertices):
    repairs, rng = Repairs(sites, vertices), random.Random(sites + vertices)
    dies = [
        (unused, {0: bool(data & 1), 1: bool(data & 2)})
        for unused in combinations(range(sites), sites - vertices)
        for data in range(4)
    ]
    pool = [(free(net), [inputs[net] for _, inputs in dies]) for net in (0, 1)]
    pool += [(repairs.when(s, -1), [s not in unused for unused, _ in dies]) for s in range(sites)]
    pool += [
        (repairs.when(s, 1 << k, 1 << k), [sum(u < s for u in gone) == k for gone, _ in dies])
        for s in range(sites)
        for k in range(sites - vertices + 1)
    ]
    for _ in range(1500):
        (a, ones), (b, others), (c, picks) = rng.choices(pool, k=3)
        value, table = rng.choice(
            [
                (repairs.invert(a), [not x for x in ones]),
                (repairs.either(a, b), list(map(max, ones, others))),
                (repairs.both(a, b), list(map(min, ones, others))),
                (repairs.choose(a, b, c), list(map(lambda *x: x[x[2]], ones, others, picks))),
            ]
        )
        assert not repairs.same(a, b) or ones == others
        found = [meaning(value, *die) for die in dies]
        assert all(bit in (None, right) for bit, right in zip(found, table, strict=True))
        if None not in found and value not in (True, False):
            pool.append((value, table))
    assert len(pool) > 100


def test_several_graphs_are_each_proved(tmp_path):
    fabric = sample_fabric([(3, 1), (1, 4), (4, 0), (0, 2)], [(2, 0), (0, 1)], spares=1)
    write_array(circuit_of(fabric, binding := probe_binding(fabric), self_repair=True), tmp_path)
    assert "every fault set" in check_array(tmp_path, fabric, binding, True)
    edit(ARRAY, r"table1\(\{site_constants1", "table1({site_constants0")(tmp_path)
    with pytest.raises(CheckError, match=r"'id' of the PE .* for the graph 'graph1'"):
        check_array(tmp_path, fabric, binding, True)


@pytest.mark.parametrize("design", DESIGNS)
def test_a_fresh_folder_passes(tmp_path, design):
    run = diogenes.run(DESIGNS[design], tmp_path)
    assert check_array(tmp_path, run.fabric, run.binding, run.config.array.self_repair)


def test_a_released_folder_passes_until_its_index_is_wrong(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "released", tmp_path / "old")
    (check,) = (check for check in folder_checks(folder) if check.name == "array")
    assert "every fault set" in check.run()
    edit("old_array.v", r"skipped_before \+ 1'b1", "skipped_before")(folder)
    with pytest.raises(CheckError, match="'id' of the PE"):
        check.run()


def test_edits_that_keep_the_meaning_pass(tmp_path):
    run = diogenes.run(DESIGNS["pe"], tmp_path)
    for harmless in (
        edit(ARRAY, r"^", "// reviewed\n"),
        edit(ARRAY, r"(?s)\.clk\(clk\),(.*?)(\.busy\(\w+\))", r"\2,\1.clk(~(~clk))"),
        edit(ARRAY, " pe_i ", " processor "),
        edit(SIDE, r"\((\{\d+\{found0\}\}) & from_pe\)", r"(found0 ? from_pe : 1'b0)"),
        edit("pe/hold.v", "q <= d", "q <= ~d"),
    ):
        harmless(tmp_path)
    assert "every fault set" in check_array(tmp_path, run.fabric, run.binding, True)


def test_logic_that_rests_after_its_reset_may_stand_before_a_pe(tmp_path):
    fabric = sample_fabric("line:3")
    write_array(circuit_of(fabric, binding := probe_binding(fabric)), tmp_path)
    edit(ARRAY, "cfg_in,", "cfg_in, input wire start,")(tmp_path)
    edit(ARRAY, r"\.on\(site_active\)", ".on(site_active | testing)")(tmp_path)
    register = "always @(posedge cfg_clk or negedge cfg_rst_n) if (!cfg_rst_n) testing <= 0;"
    edit(ARRAY, "genvar", f"reg testing; {register} else if (start) testing <= 1; genvar")(tmp_path)
    assert check_array(tmp_path, fabric, binding, False, {"start": 0})
    with pytest.raises(CheckError, match="'on' of the PE at site 0"):
        check_array(tmp_path, fabric, binding, False)
