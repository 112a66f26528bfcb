"""The views of the `test` section: test/, and the test logic under netlist/."""

from diogenes.circuit.model import Circuit
from diogenes.circuit.synthesis import synthesise
from diogenes.circuit.verilog import listed_files
from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.dft import document
from diogenes.dft.areas import GATE_AREAS
from diogenes.dft.jtag.port import INSTRUCTION_BITS, AccessPort, Instruction
from diogenes.dft.jtag.svf import fabric_svf, links_svf, tests_svf
from diogenes.dft.links.files import pattern_files
from diogenes.dft.links.plan import FabricTest
from diogenes.dft.stage import Dft, access_port, own_parts
from diogenes.fabric.faults.openocd import expected_links

_PRIMITIVES = ("buf", "not", "and2", "or2", "nand2", "nor2", "xor2", "xnor2")


def dft_files(dft: Dft, fabric_test: FabricTest, circuit: Circuit, templates: Templates) -> Files:
    port = access_port(circuit, dft.options, dft.self_test)
    files = pattern_files(fabric_test, templates)
    files[document.FILE] = document.dft_json(dft, fabric_test, port)
    if port:
        files["test/test.svf"] = tests_svf(port, fabric_test)
        files["test/fabric.svf"] = fabric_svf(port, fabric_test)
        files["test/openocd.cfg"] = openocd_config(port, templates)
    if port and port.link_clocks:
        files["test/links.svf"] = links_svf(port)
    return files


def openocd_config(port: AccessPort, templates: Templates) -> str:
    return templates.render(
        "dft/openocd.cfg.j2",
        port=port,
        Instruction=Instruction,
        good_links=expected_links(port.link_parities)[0],
        instruction_bits=INSTRUCTION_BITS,
    )


def dft_netlist_files(circuit: Circuit, templates: Templates) -> Files:
    """The test logic in gates, and a list of the array's files in which gates stand in for RTL."""
    if not (parts := own_parts(circuit)):
        return {}
    name = circuit.fabric.name
    modules = synthesise(parts, {kind: GATE_AREAS[kind] for kind in _PRIMITIVES})
    gates = templates.render("dft/gates.v.j2", name=name, parts=parts, modules=modules)
    replaced = {f"{name}_switch.v", f"{name}_fabric.v", *(f for part in parts for f in part.files)}
    rest = [f"../rtl/{file}" for file in listed_files(circuit) if file not in replaced]
    listing = "".join(f"{file}\n" for file in (f"{name}_fabric.v", f"{name}_test.v", *rest))
    return {f"netlist/{name}_test.v": gates, "netlist/array.f": listing}
