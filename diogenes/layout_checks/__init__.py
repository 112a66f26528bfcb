"""The checks of the layout in an output folder, from its files alone."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from diogenes.common.verdict import Check
from diogenes.fabric.model import Fabric
from diogenes.layout_checks.abstracts import check_abstracts
from diogenes.layout_checks.antenna import check_antennas
from diogenes.layout_checks.deck import check_deck
from diogenes.layout_checks.drc import check_drc
from diogenes.layout_checks.floorplan import check_floorplan
from diogenes.layout_checks.folder import LayoutFolder, ReadOptions
from diogenes.layout_checks.library import check_library
from diogenes.layout_checks.logic.proof import prove_cells
from diogenes.layout_checks.lvs import check_lvs
from diogenes.layout_checks.timing import timing_checks
from diogenes.layout_checks.views import check_views


def layout_checks(
    path: Path,
    fabric: Fabric,
    options: ReadOptions,
    simulator: str,
    deck: Path | None = None,
    seed: int = 0,
) -> Iterator[Check]:
    """None has run yet, and they share what they read."""
    folder = LayoutFolder(path, fabric, options, simulator)
    yield Check("drc", partial(check_drc, folder), "layout")
    yield Check("lvs", partial(check_lvs, folder), "layout")
    yield Check("floorplan", partial(check_floorplan, folder), "layout")
    yield Check("layout_views", partial(check_views, folder), "layout")
    if folder.has_cells:
        yield Check("antenna", partial(check_antennas, folder))
        yield Check("lef", partial(check_abstracts, folder))
        yield Check("cell_proof", partial(prove_cells, folder))
    if folder.has_cells or folder.has_macro:
        yield Check("library", partial(check_library, folder))
    yield from timing_checks(folder, seed)
    if deck:
        yield Check("deck", partial(check_deck, folder, deck), "layout")
