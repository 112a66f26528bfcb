"""The files of the sky130 wheel."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_WIRING = ("r+c/res_typical__cap_typical.spice", "parameters/typical.spice")


def wheel_folder() -> Path:
    package = find_spec("sky130")
    if not (package and package.submodule_search_locations):
        raise SystemExit("the sky130 wheel is not installed: pip install '.[sky130]'")
    return Path(package.submodule_search_locations[0], "src")


@cache
def wiring_parameters() -> dict[str, float]:
    """The resistances and capacitances of the layers, by their SPICE names and in SI units."""
    text = "".join((wheel_folder() / "sky130_fd_pr/models" / file).read_text() for file in _WIRING)
    return {name: float(value) for name, value in re.findall(r"(\w+) *= *(\d[\d.e+-]*)\s", text)}
