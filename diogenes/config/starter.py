"""What `diogenes init` writes: a commented config and its JSON Schema."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from diogenes.adopt.starter import adopting_starter
from diogenes.common.errors import InputError
from diogenes.common.outputs import write_file
from diogenes.common.resources import Templates
from diogenes.config.load import load_config
from diogenes.config.model import Config
from diogenes.graphs.families import is_family

_SCHEMA_FILE = "diogenes.schema.json"


def config_schema() -> dict[str, Any]:
    needs_graph = [{"required": [key]} for key in ("graph", "graphs", "adopt", "sweep")]
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | Config.model_json_schema() | {"anyOf": needs_graph}


def write_starter(path: Path, graph: str) -> None:
    _refuse_to_replace(path)
    source = graph if is_family(graph) else os.path.relpath(graph, path.parent)
    quoted = json.dumps(source, ensure_ascii=False)
    _write(path, Templates().render("config.yaml.j2", graph=quoted, schema=_SCHEMA_FILE))


def write_adopting_starter(path: Path, adopt: Mapping[str, Any]) -> dict[str, str]:
    """`adopt` is the config's section, with paths from here. Returns what was found in the top."""
    _refuse_to_replace(path)
    options = load_config({"adopt": adopt}).adopt
    assert options
    starter = adopting_starter(options, path.parent, _SCHEMA_FILE)
    _write(path, starter.text)
    return starter.findings


def _refuse_to_replace(path: Path) -> None:
    if os.path.lexists(path):
        raise InputError("this file exists", "give another name, or remove it", path)


def _write(path: Path, text: str) -> None:
    write_file(path, text)
    if not os.path.lexists(schema := path.with_name(_SCHEMA_FILE)):
        write_file(schema, json.dumps(config_schema(), indent=2) + "\n")
