"""Reading the JSON files that Diogenes stores."""

import json
from pathlib import Path
from typing import Any

from diogenes.common.errors import InputError
from diogenes.common.jsontext import check_json
from diogenes.common.limits import check_graph_size
from diogenes.common.text import read_text


def read_stored(path: Path, format: str, newest: int) -> dict[str, Any]:
    """The file's JSON object. If it states a format and version, they must be known ones."""
    fix = f"give a {format} file, as `diogenes run` writes it"
    text = read_text(path)
    check_graph_size(0, text.count("[") // 2, path)  # before parsing takes gigabytes
    try:
        check_json(text)
        document = json.loads(text)
    except InputError as error:
        raise InputError(error.cause, fix, path, error.line) from None
    except json.JSONDecodeError as error:
        raise InputError(f"this is not JSON ({error.msg})", fix, path, error.lineno) from None
    except ValueError:
        raise InputError("this JSON has a huge number", fix, path) from None
    if not isinstance(document, dict) or document.get("format", format) != format:
        raise InputError(f"this is not a {format} file", fix, path)
    if str(document.get("version", 1)) not in map(str, range(1, newest + 1)):
        cause = f"version {document['version']!r} of {format} is unknown to this release"
        raise InputError(cause, "upgrade Diogenes", path)
    return document


def json_lines(members: dict[str, Any], encoded: dict[str, str] | None = None) -> str:
    """A JSON object with one member on each line. `encoded` members are JSON text already."""
    texts = {key: json.dumps(value) for key, value in members.items()} | (encoded or {})
    return "{\n" + ",\n".join(f' "{key}": {text}' for key, text in texts.items()) + "\n}\n"
