import shutil
import subprocess
import sys

from tests.command import ROOT

LOOP = """from diogenes.callee import answer
from diogenes.common.compiled import compiled

@compiled
def loop():
    return answer()

print(loop(), sum(loop.stats.cache_hits.values()))
"""
CALLEE = "from diogenes.common.compiled import compiled\n@compiled\ndef answer():\n    return {}\n"


def test_cached_code_is_reused_until_a_callee_changes(tmp_path):
    package = tmp_path / "diogenes"
    shutil.copytree(ROOT / "diogenes" / "common", package / "common")
    (package / "__init__.py").touch()
    (package / "loop.py").write_text(LOOP)

    def printed(answer):
        (package / "callee.py").write_text(CALLEE.format(answer))
        command = [sys.executable, "-m", "diogenes.loop"]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    assert [printed(1), printed(1), printed(22)] == [["1", "0"], ["1", "1"], ["22", "0"]]
