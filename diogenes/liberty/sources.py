"""Where cell timing comes from: the config, else the first source of the technology."""

import os
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Literal

from pydantic import Field

from diogenes.common.resources import TECHNOLOGIES
from diogenes.common.sections import InputPath, Section
from diogenes.liberty.model import Liberty

Corner = Literal["typical", "slow", "fast"]
CORNERS: tuple[Corner, ...] = ("typical", "slow", "fast")
Corners = Mapping[Corner, Liberty]


class LibertyFiles(Section):
    """The timing of the standard cells. A corner that is left out comes from the technology."""

    typical: InputPath | None = Field(None, description="The Liberty file of the typical corner.")
    slow: InputPath | None = Field(None, description="That of the slow corner.")
    fast: InputPath | None = Field(None, description="That of the fast corner.")


class LibertySource(Section):
    """Files under `folder`: in a variable, among those shipped, or beside the technology file."""

    environment: str | None = None
    shipped: bool = False
    folder: str = "."
    typical: str
    slow: str
    fast: str


def load_corners(
    given: LibertyFiles | None, sources: Sequence[LibertySource], technology_file: Path
) -> Corners | None:
    """The corners that have a file, or None if the typical one has none."""
    files = _first_source(sources, technology_file)
    files |= {corner: file for corner in CORNERS if (file := getattr(given, corner, None))}
    if "typical" not in files:
        return None
    return {c: _load(files[c], files[c].stat().st_mtime_ns) for c in CORNERS if c in files}


def _first_source(sources: Sequence[LibertySource], technology_file: Path) -> dict[Corner, Path]:
    for source in sources:
        root: str | Path | None = TECHNOLOGIES if source.shipped else technology_file.parent
        if source.environment:
            root = os.environ.get(source.environment)
        files = {c: Path(root or "", source.folder, getattr(source, c)) for c in CORNERS}
        if root and all(file.is_file() for file in files.values()):
            return files
    return {}


@lru_cache(maxsize=len(CORNERS))
def _load(file: Path, modified: int) -> Liberty:
    """Kept, because sizing and timing both read it."""
    return Liberty(file)
