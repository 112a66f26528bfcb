"""A config as files that stand alone: every default filled in, and its inputs copied."""

from itertools import count
from pathlib import Path
from typing import Any
from unicodedata import is_normalized

import yaml

from diogenes.adopt.adoption import adopt
from diogenes.common.errors import InputError
from diogenes.common.outputs import Files
from diogenes.config.model import Config
from diogenes.pe.plan import stored_pe


def config_files(config: Config) -> Files:
    """`config.yaml`, and under inputs/ the files that it names."""
    files: Files = {}

    def copied(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: copied(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return list(map(copied, value))
        return _copy_input(value, files) if isinstance(value, Path) else value

    data = config.model_dump(by_alias=True)
    del data["graphs" if config.graph else "graph"]
    data["layout"] = data["layout"] or False
    if config.layout and Path(config.layout.technology).is_absolute():
        data["layout"]["technology"] = Path(config.layout.technology)
    if config.pe:
        copies = stored_pe(config.pe)
        files |= copies.files
        data["pe"] |= {"file": copies.sources, "include": copies.include}
    if config.adopt:
        adoption = adopt(config.adopt, config.name)
        copies, original = adoption.stored, adoption.original
        files |= copies.files
        data["adopt"] |= {"files": copies.sources, "include": copies.include}
        data["adopt"] |= {"top": original.top_name, "pe": original.pe_name}
    saved = copied(data)

    def dump(unicode: bool) -> str:
        return yaml.safe_dump(
            saved, sort_keys=False, default_flow_style=None, allow_unicode=unicode
        )

    text = dump(unicode=True)
    if not (is_normalized("NFC", text) and text.replace("\n", "").isprintable()):
        text = dump(unicode=False)  # in escapes, because reading would tidy such names
    return {"config.yaml": text} | files


def _copy_input(path: Path, files: Files) -> str:
    """Add a file, or a folder of templates, under a name that no other input has."""
    try:
        templates = (file for kind in ("j2", "css", "js") for file in path.rglob(f"*.{kind}"))
        sources = sorted(templates) if path.is_dir() else [path]
        contents = {source.relative_to(path.parent): source.read_bytes() for source in sources}
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror})", "check the path", path) from None
    for number in count(1):
        folder = f"inputs/{number}" if number > 1 else "inputs"
        copies = {f"{folder}/{name.as_posix()}": content for name, content in contents.items()}
        if all(files.get(name, content) == content for name, content in copies.items()):
            break
    files |= copies
    return f"{folder}/{path.name}"
