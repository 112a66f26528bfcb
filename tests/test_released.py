"""Chips outlive tools: output folders of released formats must still open, repair and verify."""

import json
import shutil

import pytest

import diogenes
from tests.command import ROOT

FOLDERS = sorted((ROOT / "tests" / "released").iterdir())


@pytest.mark.parametrize("stored", FOLDERS, ids=lambda path: path.name)
def test_a_released_folder_still_works(stored, tmp_path):
    folder = shutil.copytree(stored, tmp_path / "old")
    for die in json.loads((folder / "repairs.json").read_text()):
        assert diogenes.repair(folder, die["faults"], die["graph"]).to_json() == die["repair"]
    checks = diogenes.verify(folder).to_json()["checks"]
    assert [checks[name] for name in ("embedding", "simulation", "proof", "drc", "lvs")] == [
        "pass"
    ] * 5
    if "kinds" not in json.loads((folder / "embedding.json").read_text()):
        assert len(diogenes.rotations(folder / "embedding.json")) == 5
    assert diogenes.run(folder / "config.yaml", tmp_path / "new").fabric.sites == 5
