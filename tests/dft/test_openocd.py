"""OpenOCD tests and repairs a simulated die, over remote_bitbang on the loopback address."""

import re
import socket
import subprocess
from contextlib import contextmanager

import pytest

import diogenes
from diogenes.common.errors import InputError, UnmetError
from diogenes.fabric.faults.openocd import read_openocd
from diogenes.rtl.tools import listed_sources, run_tool, run_yosys
from tests.command import ROOT, diogenes_json
from tests.command import diogenes as command
from tests.dft.chips import HERE, QUICK, run_checks, stated

PRODUCT = [-7 * 55 + 42 * 127, -7 * 110 - 42, 93 * 55 - 128 * 127, 93 * 110 + 128]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With the PE in gates beside it."""
    folder, source = tmp_path_factory.mktemp("die"), ROOT / "designs/matmul.v"
    adopt = {"files": [str(source)], "top": "matmul", "pe": "mac", "parameters": {"N": 2}}
    test = {"self_test": True, "jtag": True, "patterns": 256}
    diogenes.run(QUICK | {"name": "matmul", "adopt": adopt, "test": test}, folder)
    (folder / "mac.v").write_text(source.read_text().split("// Delays")[0])
    run_yosys("read_verilog mac.v; synth -top mac; write_verilog -noattr gates.v", folder)
    gates = (folder / "gates.v").read_text()
    (folder / "gates.v").write_text(gates.replace(");", "); parameter SUM = 20;", 1))
    return folder


class Die:
    def __init__(self, folder, simulator):
        self.folder, self.simulator = folder, simulator

    def send(self, commands):
        self.simulator.stdin.write(commands)
        self.simulator.stdin.flush()
        return self.simulator.stdout.read(commands.count(b"R"))

    def multiply(self):
        self.send(b"M")
        return list(map(int, self.simulator.stdout.readline().split()))

    def openocd(self, script):
        """All that it prints. The shipped config turns its own servers off, as does this."""
        with socket.create_server(("127.0.0.1", 0)) as server:
            setup = [f"{service}_port disabled" for service in ("gdb", "telnet", "tcl")]
            setup += ["adapter driver remote_bitbang", "remote_bitbang host 127.0.0.1"]
            setup += [f"remote_bitbang port {server.getsockname()[1]}"]
            arguments = ["-c", "; ".join(setup), "-f", "test/openocd.cfg", "-c", script]
            with (self.folder / "log").open("w") as log:
                client = subprocess.Popen(
                    ["openocd", *arguments, "-c", "shutdown"],
                    cwd=self.folder,
                    stdout=log,
                    stderr=log,
                )
            server.settimeout(120)
            with server.accept()[0] as connection:
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                while commands := connection.recv(4096):
                    connection.sendall(self.send(commands))
            client.wait()
        return (self.folder / "log").read_text()


@contextmanager
def powered(folder, defects):
    forces = "".join(f"initial force dut.array_i.{net} = {level};\n" for net, level in defects)
    (folder / "defects.vh").write_text(forces)
    sources = [path for path in listed_sources(folder / "rtl/top.f") if path.name != "matmul.v"]
    run_tool(
        ["iverilog", "-o", "die", "gates.v", str(HERE / "bitbang_tb.v"), *map(str, sources)], folder
    )
    with subprocess.Popen(
        ["vvp", "-n", "die"], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as simulator:
        yield Die(folder, simulator)


def test_openocd_finds_broken_gates_and_loads_the_repair(folder):
    nets = re.findall(r"assign (_\d+_) = .*\^", (folder / "gates.v").read_text())
    with powered(folder, [(f"site[0].pe_i.{nets[5]}", 1), (f"site[3].pe_i.{nets[40]}", 0)]) as die:
        log = die.openocd("diogenes_test")
        assert f"tap/device found: {stated(folder)['jtag']['idcode']}" in log
        assert "faulty sites: 0 3\n" in log
        assert die.multiply() != PRODUCT
        svf = folder / "die.svf"
        repair = diogenes_json("repair", folder, "--faults-file", "-", "--svf", svf, input=log)
        assert [vertex is None for vertex in repair["placement"]] == [1, 0, 0, 1, 0, 0]
        assert read_openocd(die.openocd("init; svf test/test.svf"), 6) == {0, 3}
        assert "the links of the repair are sound" in die.openocd("diogenes_load die.svf")
        assert die.multiply() == PRODUCT


def test_a_sound_die_passes_the_svf(folder):
    with powered(folder, []) as die:
        assert read_openocd(die.openocd("init; svf -quiet test/test.svf"), 6) == set()


@pytest.mark.parametrize(
    ("net", "script"),
    [("site[1].east0_out[2]", "init; svf test/test.svf"), ("site[4].scan_out", "diogenes_test")],
)
def test_a_die_with_a_fault_in_its_fabric_is_rejected(folder, net, script):
    with powered(folder, [("fabric_i." + net.replace("].east", "].switch_i.east"), 0)]) as die:
        log = die.openocd(script)
    failed = command("repair", folder, "--faults-file", "-", input=log, status=3)
    assert "failed the test of its fabric" in failed.stderr


def test_the_adopted_top_is_still_proved(folder):
    run_checks(folder, "top_proof", "array")


def mismatch(read, wanted, mask):
    lines = ["tdo check error at line 9", f"READ = {read}", f"WANT = {wanted}", f"MASK = {mask}"]
    return "".join(f"Error:     {line}\n" for line in lines)


@pytest.mark.parametrize(
    ("log", "error", "message"),
    [
        ("Error: no adapter", InputError, "no results"),
        ("Warn : JTAG tap: a.tap UNEXPECTED: 0x00000001", InputError, "IDCODE"),
        ("diogenes: results 0x01a1 of 7 sites", InputError, "7 sites, not 6"),
        ("diogenes: results 0x3fff of 6 sites", InputError, "did not come from this chip"),
        (mismatch("0x00a0", "0x00a1", "0x3ff1"), InputError, "had not finished"),
        (mismatch("0x1", "0x3", "0xfff"), UnmetError, "its fabric"),
        (
            mismatch("0x01a3", "0x00a1", "0x3ff1") + mismatch("0x1b1", "0x2b1", "0xfffffff1"),
            UnmetError,
            "its fabric",
        ),
    ],
)
def test_a_log_without_sound_results_is_never_a_good_die(log, error, message):
    with pytest.raises(error, match=message):
        read_openocd(f"Open On-Chip Debugger 0.12.0\n{log}\n", 6)


def test_svf_needs_a_port(tmp_path):
    diogenes.run(QUICK | {"graph": "ring:3"}, tmp_path)
    failed = command("repair", tmp_path, "--faults", "1", "--svf", tmp_path / "a.svf", status=2)
    assert "no JTAG port" in failed.stderr
