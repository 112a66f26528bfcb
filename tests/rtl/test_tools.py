import shutil

import diogenes


def test_verilator_without_a_compiler_is_skipped_with_the_fix(tmp_path, monkeypatch):
    diogenes.run({"graph": "line:2", "layout": False, "netlist": False}, tmp_path)
    which = shutil.which
    monkeypatch.setattr(shutil, "which", lambda name: None if name == "g++" else which(name))
    done = diogenes.verify(tmp_path, simulator="verilator")
    assert (done.checks["simulation"].status, done.exit_status) == ("skipped", 2)
    assert "g++ is not installed. Fix:" in done.checks["simulation"].detail
