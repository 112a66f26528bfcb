"""The points of a sweep, their stored results, and the table and plot."""

import hashlib
import json
import logging
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from diogenes.common.errors import DiogenesError, InputError, suggest
from diogenes.common.limits import MAX_SWEEP_POINTS
from diogenes.common.outputs import Files, write_file
from diogenes.config import Config, config_files, load_config
from diogenes.config.embedding import EmbeddingOptions
from diogenes.config.load import ConfigSource
from diogenes.config.model import ArrayOptions
from diogenes.report.tables import csv_text
from diogenes.sweeps.executors import on_cluster, on_this_machine
from diogenes.sweeps.job import COLUMNS, Result, failure
from diogenes.timing.figures import SWEEP_COLUMNS

_log = logging.getLogger(__name__)
_AFTER_THE_SEARCH = {
    "name",
    "yield_",
    "layout",
    "timing",
    "netlist",
    "partition",
    "templates",
    "test",
}
_SHORT_KEYS = {
    key: f"{section}.{key}"
    for section, model in (("embedding", EmbeddingOptions), ("array", ArrayOptions))
    for key in model.model_fields
}


@dataclass(frozen=True)
class Sweep:
    """A row has the point's values, its `status` (ok, unmet or failed), and costs or an error."""

    folder: Path
    keys: tuple[str, ...]
    rows: tuple[Result, ...]


def run_sweep(
    source: ConfigSource,
    folder: Path | None,
    overrides: Mapping[str, Any],
    scheduler: str | None,
    jobs: int | None,
) -> Sweep:
    """Each result is stored as it arrives, under a digest of its inputs, so a rerun resumes."""
    base = load_config(source, overrides, needs_graph=False)
    folder = folder or Path("build", f"{base.name}-sweep")
    points = _points(base, None if isinstance(source, Mapping) else Path(source))
    results: dict[int, Result] = {}
    # Points that differ only after the embedding share one job, and so one search.
    batches: dict[str, list[tuple[int, Path, Files]]] = defaultdict(list)
    shared: dict[str | bytes, str | bytes] = {}
    for number, point in enumerate(points):
        try:
            settings = {_SHORT_KEYS.get(key, key): value for key, value in point.items()}
            config = load_config(source, {**overrides, "sweep": None, **settings})
            files = {name: shared.setdefault(v, v) for name, v in config_files(config).items()}
        except DiogenesError as error:
            results[number] = failure(error)
            continue
        stored = folder / "points" / f"{_digest(files)}.json"
        with suppress(OSError, ValueError):
            results[number] = json.loads(stored.read_bytes())
        if number not in results:
            array = config.array.model_dump(exclude={"spares", "self_repair"})
            search = config.model_dump(exclude=_AFTER_THE_SEARCH) | {"array": array}
            batches[repr(search)].append((number, stored, files))

    pending = list(batches.values())
    work = [[files for *_, files in batch] for batch in pending]
    _log.info("%d of %d points to run", len(points) - len(results), len(points))
    for done, outcomes in on_cluster(work, scheduler) if scheduler else on_this_machine(work, jobs):
        for (number, stored, _), result in zip(pending[done], outcomes, strict=True):
            results[number] = result
            if result["status"] != "failed":  # a failure may be the machine's, so it is tried again
                write_file(stored, json.dumps(result))
        _log.info("%d of %d points done", len(results), len(points))

    rows = tuple(
        results[number] | {key: _text(value) for key, value in point.items()}
        for number, point in enumerate(points)
    )
    _write_views(sweep := Sweep(folder, tuple(base.sweep), rows))
    return sweep


def _points(base: Config, file: Path | None) -> list[dict[str, Any]]:
    if not base.sweep:
        raise InputError("the config has no `sweep`", "add `sweep: {spares: [1, 2, 4]}`", file)
    sections = [field.alias or name for name, field in Config.model_fields.items()]
    for key in base.sweep:
        if key not in _SHORT_KEYS and key.partition(".")[0] not in sections:
            raise InputError(
                f"sweep.{key}: unknown key", suggest(key, [*_SHORT_KEYS, *sections]), file
            )
    if prod(map(len, base.sweep.values())) > MAX_SWEEP_POINTS:
        raise InputError(f"the sweep has over {MAX_SWEEP_POINTS:,} points", "split it", file)
    return [dict(zip(base.sweep, values, strict=True)) for values in product(*base.sweep.values())]


def _digest(files: Files) -> str:
    digest = hashlib.sha256(version("diogenes").encode())
    for name, content in sorted(files.items()):
        digest.update(repr((name, content)).encode())
    return digest.hexdigest()[:24]


def _text(value: Any) -> str:
    return ",".join(map(_text, value)) if isinstance(value, list | tuple) else str(value)


def _write_views(sweep: Sweep) -> None:
    from diogenes.report.charts import sweep_chart

    timed = [column for column in SWEEP_COLUMNS if any(column in row for row in sweep.rows)]
    columns = list(dict.fromkeys((*sweep.keys, "status", *COLUMNS, *timed, "error")))
    write_file(sweep.folder / "sweep.csv", csv_text(sweep.rows, columns))
    write_file(sweep.folder / "sweep.svg", sweep_chart(sweep.rows, sweep.keys))
