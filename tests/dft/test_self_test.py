"""The self-test's plan. `verify` then runs it on the PE's own Verilog, with other inputs open."""

import random
import re
from functools import cache

import numpy as np
import pytest

import diogenes
from diogenes.circuit.synthesis import FUNCTIONS
from diogenes.common.errors import InputError
from diogenes.config import load_config
from diogenes.design import Design
from diogenes.design.embeddings import embed_graphs
from diogenes.dft.bist.netlist import PERegister
from diogenes.dft.bist.simulator import DATA, OUTPUT, PORT, all_faults, faulty_outputs
from diogenes.dft.bist.wishes import read_wishes
from diogenes.dft.options import DftOptions
from tests.command import ROOT
from tests.dft.chips import HERE, QUICK, chip, run_checks, stated

SELF_TEST = {"self_test": True}


@cache
def example(name):
    config = load_config(ROOT / f"configs/{name}.yaml", {"embedding.effort": 0, "test": SELF_TEST})
    return Design(config, embed_graphs(config))


@pytest.mark.parametrize("name", ["matmul", "systolic", "sum_tree"])
def test_the_examples_reach_their_coverage_and_the_multipliers_their_area(name):
    design = example(name)
    plan, model = design.dft.self_test.plan, design.yield_model
    assert plan.coverage.simulated == plan.coverage.faults
    assert plan.coverage.share > 0.95
    assert name == "sum_tree" or design.dft.site_area < 0.15 * plan.pe_area
    assert model.coverage == plan.coverage.share
    assert min(model.test_area, model.overhead_area) > 0
    assert (model.escapes(3) > 0) == (plan.coverage.share < 1)


def outputs_gate_by_gate(logic, stimulus, fault):
    def seen(node, pin, value):
        return fault.level if fault.spot == (node, pin) else value

    state = {register.output: 0 for register in logic.registers}
    for row in stimulus.tolist():
        values = {
            node: seen(node, OUTPUT, bit) for node, bit in zip(logic.inputs, row, strict=True)
        }
        for part in logic.order:
            if isinstance(part, PERegister):
                value = state[part.output]
            else:
                pins = {
                    "ABCD"[n]: seen(part.output, n, values[i]) for n, i in enumerate(part.inputs)
                }
                value = eval(FUNCTIONS[part.kind].translate(str.maketrans("!*+", "~&|")), pins) & 1
            values[part.output] = seen(part.output, OUTPUT, value)
        yield [seen(number, PORT, values[node]) for number, node in enumerate(logic.outputs)]
        state = {r.output: seen(r.output, DATA, values[r.data]) for r in logic.registers}


def test_the_fault_simulator_agrees_with_a_plain_one():
    plan = example("sum_tree").dft.self_test.plan
    logic, stimulus = plan.netlists.synthesised, plan.source.stimulus(plan.times)[10:24]
    faults = random.Random(1).sample(all_faults(logic), 70)
    words = faulty_outputs(logic, stimulus, faults, 0)
    assert len(np.unique(words)) > 20
    for lane in range(0, 70, 5):
        found = words[2:, :, lane // 64] >> np.uint64(lane % 64) & np.uint64(1)
        assert found.tolist() == list(outputs_gate_by_gate(logic, stimulus, faults[lane]))[2:]


def test_a_memory_is_flushed_and_what_stays_unknown_is_masked(tmp_path, caplog):
    done = diogenes.run(chip("memory", SELF_TEST, clock="clk", broadcast=["write"]), tmp_path)
    plan = stated(tmp_path)["self_test"]
    assert plan["flush"] > 64
    assert plan["masked"] == plan["unknown"] == ["ticks"]
    assert "masks ticks" in caplog.text
    assert "masked: ticks" in done.test_findings["signature"]
    run_checks(tmp_path, "self_test")


def test_a_combinational_pe_whose_verilog_divides_by_zero(tmp_path, caplog):
    diogenes.run(chip("combinational", SELF_TEST | {"jtag": True, "patterns": 100}), tmp_path)
    assert stated(tmp_path)["self_test"]["masked"] == ["quotient"]
    assert re.search("coverage is low.*logic of quotient", caplog.text)
    assert "from link to link without a register" in caplog.text
    run_checks(tmp_path, "self_test", "jtag", "array")


def test_several_clocks_of_every_kind(tmp_path):
    test = SELF_TEST | {"jtag": True, "fabric_access": True, "patterns": 200}
    config = chip("clocks", test, clock="clk", reset="rst", broadcast=["other_clk", "tms"])
    diogenes.run(config, tmp_path)
    plan = stated(tmp_path)["self_test"]
    assert (plan["masked"], plan["coverage"] > 0.95) == ([], True)
    run_checks(tmp_path, "self_test", "jtag", "array")


def test_clocks_that_an_adopted_top_makes_are_switched(tmp_path):
    adopt = {"files": [str(HERE / "pes.v")], "top": "divided", "pe": "stage"}
    done = diogenes.run(QUICK | {"adopt": adopt, "test": SELF_TEST | {"jtag": True}}, tmp_path)
    assert [bit.pin for bit in done.dft.self_test.plan.subject.switched] == ["slow_clk", "own_clk"]
    run_checks(tmp_path, "self_test", "array")


def test_missed_logic_is_named_and_a_reset_found_against_its_name(tmp_path, caplog):
    done = diogenes.run(chip("lock", SELF_TEST, clock="clk", reset="reset"), tmp_path)
    assert re.search("coverage is low.*logic of secret", caplog.text)
    assert {wire.reset for wire in done.dft.self_test.plan.source.wires} == {None, 0}


def test_vectors_holds_and_weights_reach_the_pe(tmp_path):
    keys = [0xC0FFEE ^ (row % 2 << row // 2 % 24) for row in range(192)]
    (tmp_path / "keys.txt").write_text("key  # opens\n" + "\n".join(map(hex, keys)))
    test = {"vectors": str(tmp_path / "keys.txt"), "weights": {"d[2:0]": 0.75}, "hold": {"d[3]": 1}}
    config = chip("lock", SELF_TEST | test | {"reset": "low"}, clock="clk", reset="reset")
    plan = diogenes.run(config, tmp_path / "out").dft.self_test.plan
    levels = plan.source.stimulus(plan.times)[-plan.times.window :]
    assert (levels[:192, 1:25] @ (1 << np.arange(24))).tolist() == keys
    assert levels[:, 28].all()
    assert 0.7 < levels[:, 25:28].mean() < 0.8
    assert plan.coverage.share > 0.9
    run_checks(tmp_path / "out", "self_test")


def test_a_test_that_would_see_nothing_is_refused(tmp_path):
    with pytest.raises(InputError, match="stays unknown"):
        diogenes.run(chip("runaway", SELF_TEST, clock="clk"), tmp_path)
    with pytest.raises(InputError, match="needs a PE"):
        diogenes.run(QUICK | {"graph": "ring:3", "test": SELF_TEST}, tmp_path)


@pytest.mark.parametrize(
    ("test", "message"),
    [
        ({"hold": {"nothing": 1}}, "no port 'nothing'"),
        ({"hold": {"index": 16}}, "does not fit"),
        ({"hold": {"clk": 1}}, "is a clock"),
        ({"hold": {"index": 1}, "weights": {"index[0]": 0.5}}, "twice"),
        ({"weights": {"sum": 0.5}}, "is an output"),
        ({"mask": ["index"]}, "is an input"),
        ({"vectors": "index command\n1 2\n3\n"}, r"v\.txt:3: this line has 1"),
        ({"vectors": "index\nx\n"}, r"v\.txt:2: .* not a number"),
        ({"vectors": "index\n"}, "no vectors"),
    ],
)
def test_bad_wishes(test, message, tmp_path):
    if "vectors" in test:
        (tmp_path / "v.txt").write_text(test["vectors"])
        test = {"vectors": tmp_path / "v.txt"}
    with pytest.raises(InputError, match=message):
        read_wishes(DftOptions(**SELF_TEST, **test), example("sum_tree").dft.self_test.plan.subject)


@pytest.mark.parametrize(
    ("test", "message"),
    [
        ({"patterns": 5}, "is for `self_test`"),
        ({"fabric_access": True}, "is for `jtag`"),
        ({"jtag": True, "idcode": "0x10"}, "not an IDCODE"),
    ],
)
def test_bad_sections(test, message):
    with pytest.raises(InputError, match=message):
        load_config({"graph": "ring:3", "test": test})
