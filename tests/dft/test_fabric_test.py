"""The fabric's test, against its gate netlist with one pin stuck at a time."""

import re
from itertools import combinations

import pytest

import diogenes
from diogenes.config import load_config
from diogenes.design import Design
from diogenes.design.embeddings import embed_graphs
from diogenes.dft.links.plan import plan_fabric_test
from diogenes.dft.links.routing import SenderTracer
from diogenes.fabric.repair import plan_repair
from diogenes.rtl.tools import run_tool
from tests.dft.chips import HERE, QUICK, run_checks, stated
from tests.dft.planted import DESIGNS

FABRICS = {
    "stacks": {"graph": "complete:5"},
    "conveyors": {"graph": "mesh:3x3", "array": {"bundles": "auto", "named_ports": True}},
    "several graphs": {"graphs": ["ring:6", "tree:2x2"], "array": {"spares": 1}},
    "no spares": {"graph": "hypercube:3", "array": {"spares": 0}},
    "a long line": {"graph": "mesh:30x3", "array": {"spares": 1, "bundles": "auto"}},
    "a host and lanes": {
        "graph": {"family": "mesh:2x2", "host_links": [["0_0", "north", "first"]]},
        "array": {"named_ports": True, "port_widths": {"east": {"tx": 3}, "west": {"rx": 3}}},
    },
}


def fabric_of(config):
    config = load_config(QUICK | config)
    return Design(config, embed_graphs(config)).fabric


def wires_in_use(routes):
    return {(s, routes.codes[s], wire) for s, wire in zip(*routes.live.nonzero(), strict=True)}


@pytest.mark.parametrize("name", FABRICS)
def test_it_uses_every_wire_under_every_code_that_some_repair_does(name):
    fabric = fabric_of(FABRICS[name])
    router, test = SenderTracer(fabric), plan_fabric_test(fabric, 0)
    tested = set().union(*(wires_in_use(router.route(c.codes)) for c in test.configurations))
    for program in fabric.programs:
        for faults in combinations(range(fabric.sites), fabric.sites - len(program.codes)):
            placement, codes = (
                plan_repair(fabric, faults, program.name).placement,
                iter(program.codes),
            )
            routes = router.route([0 if vertex is None else next(codes) for vertex in placement])
            assert wires_in_use(routes) <= tested
    assert test.coverage.share >= 0.99
    assert len(test.configurations) < 40


def test_the_coverage_is_what_a_simulator_finds_in_the_netlist(tmp_path):
    config = {"graph": "line:2", "array": {"spares": 1, "link_width": 1}, "netlist": True}
    diogenes.run(QUICK | config | {"test": {}}, tmp_path)
    folder, top = tmp_path / "test", "chip_fabric_test_tb"
    netlist = (tmp_path / "netlist/chip_fabric.v").read_text()
    (folder / "line.v").write_text(netlist[netlist.index("module chip_control") :])
    sources = [f"{top}.v", "line.v", str(HERE / "faulty_gates.v")]
    run_tool(["iverilog", "-s", top, "-s", "chosen", "-o", "model", *sources], folder)
    sound = run_tool(["vvp", "model"], folder)
    assert "PASS" in sound
    verdicts = [
        run_tool(["vvp", "model", f"+gate={gate}", f"+pin={pin}", f"+level={level}"], folder)
        for gate, pins in re.findall(r"gate (\d+) (\d+)", sound)
        for pin in range(int(pins))
        for level in (0, 1)
    ]
    coverage = stated(tmp_path)["fabric"]
    assert coverage["faults"] == coverage["simulated"] == len(verdicts)
    assert coverage["detected"] == sum("FAIL" in verdict for verdict in verdicts)


@pytest.mark.parametrize("name", DESIGNS)
def test_the_designs_of_the_planted_faults_pass(name, tmp_path):
    diogenes.run(DESIGNS[name], tmp_path)
    run_checks(tmp_path, "jtag", "fabric_test", "array", *["self_test"] * (name == "tested"))


def test_jtag_with_several_graphs_and_a_controller(tmp_path):
    config = FABRICS["several graphs"] | {"array": {"self_repair": True}, "test": {"jtag": True}}
    diogenes.run(QUICK | config, tmp_path)
    run_checks(tmp_path, "jtag", "array")
