"""Reading a config: overrides applied, and every error reported at once with its line."""

import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from diogenes.common.errors import InputError
from diogenes.common.sections import Key, explain
from diogenes.common.text import read_text
from diogenes.common.yamltext import YamlDocument, load_yaml
from diogenes.config.model import Config, expand_graph, expand_layout
from diogenes.rtl.names import is_identifier

ConfigSource = str | PathLike[str] | Mapping[str, Any]
_NULLS = (None, "null", "Null", "NULL", "~")


class ConfigError(InputError):
    """All that is wrong with one config, an error on each line of the message."""

    def __init__(self, errors: Sequence[InputError]) -> None:
        super().__init__(*errors[0].args)
        self.errors, self.args = errors, (errors,)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


def load_config(
    source: ConfigSource, overrides: Mapping[str, Any] | None = None, needs_graph: bool = True
) -> Config:
    """The config in a YAML file or a mapping. `overrides` are by dotted key, as `array.spares`."""
    file, document = None, YamlDocument(source, {})
    if not isinstance(source, Mapping):
        file = Path(source)
        document = load_yaml(read_text(file), file)
    if not isinstance(document.data, Mapping):
        raise InputError(
            "the config is not a list of keys", "start with `graph: mesh:4x4`", file, 1
        )
    data = deepcopy(dict(document.data))
    for key, value in (overrides or {}).items():
        _override(data, key.split("."), value)
    data = _without_nulls(data)
    if file:
        data.setdefault("name", _identifier(file.stem))

    problems: list[tuple[Key, str, str]] = []
    try:
        config = Config.model_validate(data, context={"base": file.parent if file else Path()})
    except ValidationError as error:
        problems += explain(error, Config)
    if needs_graph and not any(map(data.get, ("graph", "graphs", "adopt"))):
        problems.append(((), "there is no `graph`", "add a line such as `graph: mesh:4x4`"))
    if not problems:
        return config

    errors = []
    for location, cause, fix in problems:
        dotted = ".".join(map(str, location))
        cause = f"{dotted}: {cause}" if dotted else cause
        if any(
            f"{dotted}.".startswith(f"{key}.") or key.startswith(f"{dotted}.")
            for key in overrides or ()
        ):
            errors.append(InputError(f"override of {cause}", fix, file))
        else:
            errors.append(InputError(cause, fix, file, _line(document, location) if file else None))
    raise ConfigError(sorted(errors, key=lambda error: error.line or 0))


def line_of_key(file: Path, key: Key) -> int | None:
    """Where the config has this key, if it does."""
    document = load_yaml(read_text(file), file)
    return document.line(key) if key and key[0] in document.data else None


def parse_overrides(settings: Sequence[str]) -> dict[str, Any]:
    """From `KEY=VALUE` texts. A value is YAML, and a path in it may start in the current folder."""
    overrides = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            raise InputError(f"--set {setting!r} has no key and value", "write array.spares=3")
        value = load_yaml(text, f"--set {key}").data
        names_file = key.rpartition(".")[2] in ("graph", "file", "templates", "technology")
        if names_file and isinstance(value, str) and re.search(r"[./]", value) and _exists(value):
            value = str(Path(value).absolute())
        overrides[key] = value
    return overrides


def _exists(path: str) -> bool:
    try:
        return Path(path).exists()
    except OSError:
        return False


def _override(data: dict[str, Any], key: list[str], value: Any) -> None:
    if key == ["graph"]:
        data.pop("graphs", None)
    for step in key[:-1]:
        section = data.get(step)
        section = expand_layout(section) if step == "layout" else expand_graph(section)
        data[step] = dict(section) if isinstance(section, Mapping) else {}
        data = data[step]
    data[key[-1]] = value


def _without_nulls(data: Any) -> Any:
    """A key without a value takes its default."""
    if not isinstance(data, Mapping):
        return data
    given = {key: value for key, value in data.items() if value not in _NULLS}
    if isinstance(macros := given.get("defines"), Mapping):  # one without a value is still defined
        given["defines"] = {name: "1" if text is None else text for name, text in macros.items()}
    return {key: _without_nulls(value) for key, value in given.items()}


def _identifier(stem: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_]", "_", stem)[:90]
    return name if is_identifier(name) else f"chip_{name}"


def _line(document: YamlDocument, location: Key) -> int:
    """The line of a key, also where `graph:` lists its edges without the key `edges`."""
    return max(document.line(location), document.line([s for s in location if s != "edges"]))
