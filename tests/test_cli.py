import json
import resource
import signal
import subprocess
import sys

import pytest

from tests.command import COMMAND, contents, diogenes, diogenes_json


@pytest.fixture(scope="module")
def chip(tmp_path_factory):
    folder = tmp_path_factory.mktemp("chip")
    (folder / "chip.yaml").write_text("graph: mesh:3x3\nlayout: false\n")
    printed = diogenes("run", "chip.yaml", "--set", "array.link_width=2", cwd=folder).stdout
    assert "11, of which 2 spare" in printed
    assert "report.html" in printed
    return folder / "build" / "chip"


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "repair" in done.stdout
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert not imported & {"numpy", "numba", "networkx", "pydantic", "jinja2", "gdstk"}


def test_repair_prints_its_json_and_exits_3_on_one_fault_too_many(chip):
    repair = diogenes_json("repair", chip, "--faults", "3,7")
    assert [site for site, vertex in enumerate(repair["placement"]) if vertex is None] == [3, 7]
    assert list(repair) == ["placement", "links", "bitstream"]
    assert repair["bitstream"] in diogenes("repair", chip, "--faults", "7", "--faults", "3").stdout
    refused = diogenes("repair", chip, "--faults", "1,3,7", "--json", status=3)
    assert (refused.stdout, "proved impossible" in refused.stderr) == ("", True)


def test_verify_and_rotations_print_their_json(chip):
    checks = diogenes_json("verify", chip)["checks"]
    assert [checks[name] for name in ("simulation", "proof", "drc")] == ["pass", "pass", "skipped"]
    rotations = diogenes_json("rotations", chip / "embedding.json")
    assert rotations["types"][0] == json.loads((chip / "embedding.json").read_text())["types"]
    assert rotations["types"][rotations["best"]] == min(rotations["types"])


def test_embed_takes_a_spine_with_quoted_names(tmp_path):
    (tmp_path / "g.csv").write_text('source,target\n"a,1",b\nb,c\n')
    found = diogenes_json("embed", tmp_path / "g.csv", "--spine", 'c,"a,1",b')
    assert (found["spine"], found["pages"]) == (["c", "a,1", "b"], 1)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("embed missing.csv", 2, "missing.csv"),
        ("embed mseh:4x4", 2, "did you mean 'mesh'"),
        ("embed ring:4 --objective page", 2, "did you mean 'pages'"),
        ("embed complete:5 --method yannakakis", 2, "planar"),
        ("embed complete:5 --max-pages 2", 3, "proved impossible"),
        ("embed hypercube:60", 2, "limit"),
        ("repair .", 2, "no fabric.json"),
        ("verify nowhere", 2, "no fabric.json"),
        ("run bomb.yaml", 2, "aliases"),
        ("run huge.yaml", 2, "limit|GDS"),
    ],
)
def test_refusals_are_clear_and_fit_in_little_memory(arguments, status, message, tmp_path):
    levels = [f"l{n}: &l{n} [{', '.join([f'*l{n - 1}' if n else 'x'] * 9)}]" for n in range(12)]
    (tmp_path / "bomb.yaml").write_text("\n".join(levels))
    (tmp_path / "huge.yaml").write_text("graph: ring:4\narray: {spares: 4000000}")

    def cap_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))

    done = diogenes(*arguments.split(), status=status, cwd=tmp_path, preexec_fn=cap_memory)
    assert any(part in done.stderr for part in message.split("|"))


def test_ctrl_c_in_a_run_keeps_earlier_outputs_and_the_best_embedding(chip):
    before = contents(chip)
    settings = ["--set", "graph=debruijn:7", "--set", "embedding.effort=100000"]
    command = [*COMMAND, "run", chip / "config.yaml", "-o", chip, *settings]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        for line in process.stderr:
            if "pages" in line:  # the search reports its first result
                process.send_signal(signal.SIGINT)
                break
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
    after = contents(chip)
    assert len(json.loads(after.pop("interrupted-embedding.json"))["spine"]) == 128
    assert after == before


@pytest.mark.parametrize("layout", ["generic", "false"])
def test_a_full_disk_leaves_the_earlier_outputs(chip, layout):
    before = contents(chip)

    def cap_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    settings = ["--set", f"layout={layout}", "--set", "embedding.method=family"]
    done = diogenes(
        "run", chip / "config.yaml", "-o", chip, *settings, status=2, preexec_fn=cap_file_size
    )
    assert "free some space" in done.stderr
    assert contents(chip) == before
