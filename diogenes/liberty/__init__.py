"""Cell timing: Liberty files, and where to find them."""

from diogenes.liberty.model import Arc, Liberty, TimedCell, TimedPin
from diogenes.liberty.sources import (
    CORNERS,
    Corner,
    Corners,
    LibertyFiles,
    LibertySource,
    load_corners,
)

__all__ = [
    "CORNERS",
    "Arc",
    "Corner",
    "Corners",
    "Liberty",
    "LibertyFiles",
    "LibertySource",
    "TimedCell",
    "TimedPin",
    "load_corners",
]
