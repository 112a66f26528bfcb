"""What `diogenes init` writes: a commented config and its JSON Schema."""

import json
import os
from pathlib import Path
from typing import Any

from diogenes.common.errors import InputError
from diogenes.common.outputs import write_file
from diogenes.common.resources import Templates
from diogenes.config.model import Config
from diogenes.graphs.families import is_family

_SCHEMA_FILE = "diogenes.schema.json"


def config_schema() -> dict[str, Any]:
    needs_graph = [{"required": [key]} for key in ("graph", "graphs", "adopt", "sweep")]
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | Config.model_json_schema() | {"anyOf": needs_graph}


def write_starter(path: Path, graph: str) -> None:
    """Neither the config nor the schema replaces a file."""
    if os.path.lexists(path):
        raise InputError("this file exists", "give another name, or remove it", path)
    source = graph if is_family(graph) else os.path.relpath(graph, path.parent)
    text = Templates().render(
        "config.yaml.j2", graph=json.dumps(source, ensure_ascii=False), schema=_SCHEMA_FILE
    )
    write_file(path, text)
    if not os.path.lexists(schema := path.with_name(_SCHEMA_FILE)):
        write_file(schema, json.dumps(config_schema(), indent=2) + "\n")
