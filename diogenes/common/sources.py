"""A fingerprint of the source code that a module of this package depends on."""

import re
from functools import cache
from hashlib import sha256
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(rb"^\s*from diogenes\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)


@cache
def fingerprint(file: Path) -> str:
    """It changes with the file, and with every file of the package that its imports reach."""
    reached = [file]
    for source in reached:
        reached += sorted(_imports(source).difference(reached))
    return sha256(b"\0".join(map(_text, reached))).hexdigest()[:12]


@cache
def _text(file: Path) -> bytes:
    return file.read_bytes() if file.is_file() else b""


@cache
def _imports(file: Path) -> frozenset[Path]:
    modules = []
    for module, names in _IMPORT.findall(_text(file)):
        path = _PACKAGE.joinpath(*module.decode().split("."))
        modules += [path, *(path / name for name in re.findall(r"\w+", names.decode()))]
    files = (file for path in modules for file in (path.with_suffix(".py"), path / "__init__.py"))
    return frozenset(filter(Path.is_file, files))
