"""What a project's build script would know: the order of its files, and where the others lie."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

_COMMENT = re.compile(r'("(?:\\.|[^"\\\n])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_LEVELS = 3  # how far above or below the sources a file is looked for


def without_comments(text: str) -> str:
    return _COMMENT.sub(lambda found: found[1] or " ", text)


def reading_order(texts: Mapping[Path, str]) -> list[Path]:
    """As given, but a file that defines a package or a macro comes before its first user."""
    code = {path: without_comments(text) for path, text in texts.items()}
    makers: dict[str, Path] = {}
    needs: dict[Path, list[str]] = {}
    for path, text in code.items():
        made = [f"{name}::" for name in re.findall(r"\bpackage\s+(?:automatic\s+)?(\w+)", text)]
        made += [f"`{name}" for name in re.findall(r"`define\s+(\w+)", text)]
        makers |= {name: path for name in made if name not in makers}
        used = (re.sub(r"\s", "", name) for name in re.findall(r"\b\w+\s*::|`\w+", text))
        needs[path] = [name for name in dict.fromkeys(used) if name not in made]
    order: list[Path] = []
    entered: set[Path] = set()

    def enter(path: Path) -> None:
        if path not in entered:
            entered.add(path)
            for name in needs[path]:
                enter(makers.get(name, path))
            order.append(path)

    for path in texts:
        enter(path)
    return order


def find_above(name: str, folders: Iterable[Path]) -> Path | None:
    """The nearest of these folders, or of those above them, from which `name` leads to a file."""
    starts = list(dict.fromkeys(folders))
    above = [f.parents[up] for up in range(_LEVELS) for f in starts if up < len(f.parents)]
    return next((folder for folder in (*starts, *above) if _is_file(folder / name)), None)


def find_header_folder(name: str, including: Path, sources: Sequence[Path]) -> Path | None:
    """A folder above the sources that has this header, or the only one below or beside them."""
    folders = list(dict.fromkeys(path.parent for path in (including, *sources)))
    if above := find_above(name, folders):
        return above
    beside = [folder.parent / word for folder in folders for word in ("inc", "include", "includes")]
    for _ in range(_LEVELS):
        folders = [inner for folder in folders for inner in _subfolders(folder)]
        found = {folder for folder in (*folders, *beside) if _is_file(folder / name)}
        if found:
            return found.pop() if len(found) == 1 else None
    return None


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def _subfolders(folder: Path) -> list[Path]:
    """Not the hidden ones, nor our own output folders with their copies."""
    try:
        inner = [path for path in folder.iterdir() if path.is_dir() and not path.is_symlink()]
    except OSError:
        return []
    return [path for path in inner if path.name[0] != "." and not _is_file(path / "fabric.json")]
