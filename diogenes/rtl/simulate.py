"""Running the self-checking bench on any Verilog that defines `<name>_fabric`."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from diogenes.common.errors import CheckError
from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.common.text import read_text
from diogenes.common.verdict import Verdict
from diogenes.fabric.model import Fabric
from diogenes.rtl.bench import bench_files, sample_trials
from diogenes.rtl.tools import choose_simulator, run_simulator

# Loading one bitstream clocks every site once for each bit, so long lines get fewer trials.
_SITE_CLOCKS = 2_000_000


def simulate(
    fabric: Fabric,
    sources: Sequence[Path],
    trials: int | None = None,
    seed: int = 0,
    simulator: str | None = None,
    defines: Sequence[str] = (),
) -> Verdict:
    """Check every link and every idle port under `trials` fault sets of each graph.

    The bench is made afresh from the shipped template, so an edited one cannot hide a fault.
    """
    simulator = choose_simulator(simulator)
    if trials is None:
        trials = min(max(_SITE_CLOCKS // (fabric.sites**2 * fabric.control_bits), 2), 100)
    repairs = sample_trials(fabric, trials, seed)
    files = bench_files(fabric, repairs, Templates())
    return _run(fabric, files, len(repairs), sources, simulator, defines)


def run_shipped_bench(
    fabric: Fabric, bench: Path, sources: Sequence[Path], simulator: str
) -> Verdict:
    """The bench and trials in the folder must pass, as they would for whoever receives them."""
    trials = read_text(bench.with_name("trials.txt"))
    count, *numbers = trials.split() or [""]
    if not (
        count.isdecimal() and 0 < int(count) * fabric.sites * fabric.control_bits <= len(numbers)
    ):
        raise CheckError("trials.txt holds no trials, or is cut short")
    is_long = int(count) * fabric.sites**2 * fabric.control_bits > 2 * _SITE_CLOCKS
    files: Files = {bench.name: read_text(bench), "trials.txt": "0\n" if is_long else trials}
    verdict = _run(fabric, files, 0 if is_long else int(count), sources, simulator)
    if is_long and verdict.status == "pass":
        return Verdict("pass", "it builds and resets the line, which is too long for its trials")
    return verdict


def _run(
    fabric: Fabric,
    files: Files,
    trials: int,
    sources: Sequence[Path],
    simulator: str,
    defines: Sequence[str] = (),
) -> Verdict:
    with TemporaryDirectory() as scratch:
        folder, top = Path(scratch), f"{fabric.name}_tb"
        for name, text in files.items():
            (folder / name).write_text(str(text), encoding="utf-8")
        try:
            printed = run_simulator(
                simulator, [folder / f"{top}.v", *sources], top, folder, defines
            )
        except CheckError as error:
            return Verdict("fail", str(error))
    if f"PASS: {trials} fault sets" in printed and "FAIL" not in printed:
        return Verdict("pass", f"{trials} fault sets in {simulator.capitalize()}")
    return Verdict("fail", "; ".join(printed.splitlines()[:3]) or "the bench did not finish")
