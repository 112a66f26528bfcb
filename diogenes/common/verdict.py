"""One check of an output folder, and its outcome."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from diogenes.common.outputs import written_files


@dataclass(frozen=True)
class Verdict:
    """`detail` says what was covered, why the check was skipped, or where it failed."""

    status: Literal["pass", "fail", "skipped"]
    detail: str


class Check(NamedTuple):
    """`run` returns what it covered or its own verdict, or raises CheckError.

    It is reported as skipped where the design has no `part`, a file or folder.
    """

    name: str
    run: Callable[[], str | Verdict]
    part: str = "fabric.json"


def has_part(folder: Path, part: str) -> bool:
    """A file or folder that was written and has gone missing must fail its check, not skip it."""
    return (folder / part).exists() or any(
        Path(name).is_relative_to(part) for name in written_files(folder)
    )
