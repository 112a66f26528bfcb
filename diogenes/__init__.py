"""Design fault-tolerant processor arrays from a connection graph."""

from diogenes.api import (
    die_sdc,
    embed,
    explore,
    load_graph,
    planar_partition,
    repair,
    repair_wafer,
    rotations,
    run,
    save_embedding,
    sweep,
    verify,
)
from diogenes.common.errors import (
    CheckError,
    DiogenesError,
    InputError,
    MissingToolError,
    UnmetError,
)

__all__ = [
    "CheckError",
    "DiogenesError",
    "InputError",
    "MissingToolError",
    "UnmetError",
    "die_sdc",
    "embed",
    "explore",
    "load_graph",
    "planar_partition",
    "repair",
    "repair_wafer",
    "rotations",
    "run",
    "save_embedding",
    "sweep",
    "verify",
]
