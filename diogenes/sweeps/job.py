"""One job of a sweep: configs that share an embedding, costed in a process of their own.

A job that runs out of memory or crashes therefore takes nothing else with it.
"""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from diogenes.common.errors import DiogenesError, UnmetError
from diogenes.common.outputs import Files, write_file

if TYPE_CHECKING:
    from diogenes.design import Design

Result = dict[str, Any]
COLUMNS = (
    *("vertices", "edges", "pages", "width", "types", "roles", "control_bits", "multiplexers"),
    *("sites", "spares", "longest_link", "area_mm2", "yield", "good_dies_per_cm2"),
    *("line_wires", "plain_good_dies_per_cm2"),
)
_ENTRY = "import sys; from diogenes.sweeps.job import cost_folders; cost_folders(sys.argv[1:])"


def failure(error: BaseException | str) -> Result:
    return {"status": "unmet" if isinstance(error, UnmetError) else "failed", "error": str(error)}


def run_job(configs: Sequence[Files]) -> list[Result]:
    with TemporaryDirectory() as scratch:
        for number, files in enumerate(configs):
            for name, content in files.items():
                write_file(Path(scratch, str(number), name), content)
        folders = list(map(str, range(len(configs))))
        done = subprocess.run(
            [sys.executable, "-c", _ENTRY, *folders], cwd=scratch, capture_output=True, check=False
        )
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        crash = failure(f"the process ended with status {done.returncode}: {last_words}")
        results = [Path(scratch, folder, "result.json") for folder in folders]
        return [json.loads(file.read_bytes()) if file.exists() else crash for file in results]


def cost_folders(folders: Sequence[str]) -> None:
    """Write a result.json beside the config.yaml in each folder."""
    from diogenes.config import load_config
    from diogenes.design import Design
    from diogenes.design.embeddings import embed_graphs

    unembedded = None
    try:
        embeddings = embed_graphs(load_config(Path(folders[0], "config.yaml")))
    except DiogenesError as error:
        unembedded = failure(error)
    for folder in folders:
        try:
            config = load_config(Path(folder, "config.yaml"))
            result = unembedded or _costs(Design(config, embeddings))
        except DiogenesError as error:
            result = failure(error)
        write_file(Path(folder, "result.json"), json.dumps(result))


def _costs(design: "Design") -> Result:
    from diogenes.fabric.repair import longest_link
    from diogenes.yields.rivals import PLAIN, outcomes

    fabric, model, graph = design.fabric, design.yield_model, design.embedding.graph
    values = (
        *(graph.n, graph.m, len(fabric.bundles), max(fabric.bundles, default=0), fabric.types),
        *(len(fabric.roles), fabric.control_bits, fabric.multiplexers, fabric.sites, fabric.spares),
        longest_link(fabric)[1],
        *(
            float(f"{figure(fabric.spares):.6g}")
            for figure in (model.die_area, model.good_fraction, model.good_dies_per_cm2)
        ),
        fabric.line_wires,
        float(f"{outcomes(model, fabric.spares, None)[PLAIN].good_dies_per_cm2:.6g}"),
    )
    timing = design.timing.figures.columns() if design.timing else {}
    return {"status": "ok", **dict(zip(COLUMNS, values, strict=True)), **timing}
