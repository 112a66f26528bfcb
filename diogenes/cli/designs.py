"""The commands on configs and output folders."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from diogenes import api
from diogenes.cli import parameters as p
from diogenes.cli.terminal import show, show_json
from diogenes.common.errors import InputError
from diogenes.report import summary
from diogenes.report.embeddings import (
    embedding_summary,
)

_STARTER = Path("diogenes.yaml")


def run(
    config: p.ConfigFile,
    out: Annotated[
        Path | None, Option("--out", "-o", metavar="DIR", help="By default build/<name>.")
    ] = None,
    settings: p.Settings = None,
) -> None:
    """Build a design: tables, Verilog, layout and datasheet."""
    from diogenes.config.load import parse_overrides

    done = api.run(config, out, parse_overrides(settings or ()))
    show(
        *([summary.table(done.adoption.findings.items())] if done.adoption else ()),
        *(embedding_summary(found, name) for name, found in done.embeddings.items()),
        summary.fabric_summary(done.fabric),
        done.saving or "",
        summary.table(done.test_findings.items()),
        *([summary.table(done.timing.figures.rows())] if done.timing else ()),
        summary.yield_summary(done.yield_model, done.fabric.spares, done.grid),
        summary.files_summary(done.folder, done.files),
    )


def verify(
    folder: p.Folder,
    trials: Annotated[
        int | None, Option(min=1, help="Fault sets to simulate; by default up to 100.")
    ] = None,
    seed: p.Seed = 0,
    simulator: Annotated[str | None, Option(help="icarus or verilator.")] = None,
    deck: Annotated[
        Path | None,
        Option(metavar="FILE", exists=True, dir_okay=False, help="Also run this KLayout DRC deck."),
    ] = None,
    as_json: p.Json = False,
) -> None:
    """Simulate, prove and check the files in an output folder."""
    done = api.verify(folder, trials=trials, seed=seed, simulator=simulator, deck=deck)
    if as_json:
        show_json(done.to_json())
    else:
        show(summary.table((name, v.status, v.detail) for name, v in done.checks.items()))
    raise Exit(done.exit_status)


def sweep(
    config: p.ConfigFile,
    out: Annotated[
        Path | None, Option("--out", "-o", metavar="DIR", help="By default build/<name>-sweep.")
    ] = None,
    settings: p.Settings = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this dask.distributed cluster.")
    ] = None,
    jobs: Annotated[
        int | None, Option(min=1, help="Local processes; by default one a core.")
    ] = None,
) -> None:
    """Cost a config over lists of values. Run it again to resume."""
    from diogenes.config.load import parse_overrides

    done = api.sweep(config, out, parse_overrides(settings or ()), scheduler=scheduler, jobs=jobs)
    show(
        summary.sweep_summary(done.keys, done.rows),
        summary.files_summary(done.folder, ("sweep.csv", "sweep.svg")),
    )
    if all(row["status"] == "failed" for row in done.rows):
        raise InputError("every point of the sweep failed", "see the errors above", config)


def init(
    paths: Annotated[
        list[Path] | None, Argument(metavar="[CONFIG]", help="By default diogenes.yaml.")
    ] = None,
    graph: Annotated[
        str | None, Option(help="A graph file or a family; by default mesh:4x4.")
    ] = None,
    adopt: Annotated[
        list[Path] | None, Option(metavar="FILE...", help="The Verilog of your own array.")
    ] = None,
    top: Annotated[str | None, Option(metavar="MODULE", help="With --adopt: its top.")] = None,
    pe: Annotated[str | None, Option(metavar="MODULE", help="With --adopt: its PE.")] = None,
    include: Annotated[
        list[Path] | None, Option("--include", "-I", metavar="DIR", help="A folder of headers.")
    ] = None,
    defines: Annotated[
        list[str] | None, Option("--define", "-D", metavar="NAME[=TEXT]", help="A macro.")
    ] = None,
    parameters: Annotated[
        list[str] | None, Option("--parameter", metavar="NAME=VALUE", help="One of the top's.")
    ] = None,
) -> None:
    """Write a commented starter config and its JSON Schema."""
    from diogenes.config.starter import write_adopting_starter, write_starter

    # An option takes one value, so the second file after --adopt arrives as an argument.
    sources = [path for path in paths or () if adopt and path.suffix not in (".yaml", ".yml")]
    config, *others = [path for path in paths or () if path not in sources] or [_STARTER]
    if others or (adopt and graph) or (not adopt and any((top, pe, include, defines, parameters))):
        fix = "write init [CONFIG] --graph GRAPH, or init [CONFIG.yaml] --adopt FILE..."
        raise InputError("these arguments do not go together", fix)
    found = {}
    if adopt:
        section = {"files": [*adopt, *sources], "top": top, "pe": pe, "include": include}
        values = {"defines": _pairs(defines), "parameters": _pairs(parameters)}
        found = write_adopting_starter(config, section | values)
    else:
        write_starter(config, graph or "mesh:4x4")
    show(summary.table(found.items()), f"Wrote {config}. Next: diogenes run {config}")


def _pairs(settings: list[str] | None) -> dict[str, str]:
    parts = (setting.partition("=") for setting in settings or ())
    return {name: value if equals else "1" for name, equals, value in parts}


def schema() -> None:
    """Print the JSON Schema of the config."""
    from diogenes.config.starter import config_schema

    show(json.dumps(config_schema(), indent=2))
