"""The bench of the RTL, run on the layout's gate netlist with the library's own models.

A long line has too many cells for a simulator. Its sites are all one module, so there the cells
stay in one site for each control code, and the others get the RTL of the switch. The wiring between
sites is always the netlist's own.
"""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from diogenes.common.resources import Templates
from diogenes.common.text import read_text
from diogenes.common.verdict import Verdict
from diogenes.fabric.model import Fabric
from diogenes.layout.circuits import site_module
from diogenes.layout.switch import CHAINED, TIES, block_module
from diogenes.layout.technology import load_technology
from diogenes.rtl.bench import sample_trials
from diogenes.rtl.simulate import simulate

MOST_MULTIPLEXERS = 40_000


def simulate_cells(folder: Path, fabric: Fabric, seed: int, simulator: str) -> Verdict:
    cells, name = load_technology(folder / "layout" / "technology.yaml").cells, fabric.name
    defines = cells.defines if cells else ()
    netlist, models = (folder / "layout" / file for file in (f"{name}_fabric.v", "cell_models.v"))
    if fabric.sites * fabric.multiplexers <= MOST_MULTIPLEXERS:
        return simulate(fabric, [netlist, models], 3, seed, simulator, defines)

    kept = _one_site_for_each_code(fabric, seed)
    mixed = re.sub(
        rf"{name}_site site(\d+) ",
        lambda found: (
            found[0] if int(found[1]) in kept else f"{name}_site_stand_in site{found[1]} "
        ),
        read_text(netlist),
    )
    switch = f"{name}_rtl_switch"
    mixed += read_text(folder / "rtl" / f"{name}_switch.v").replace(f"{name}_switch", switch)
    site = site_module(fabric, block_module(fabric))
    mixed += Templates().render(
        "layout/stand_in.v.j2", site=site, switch=switch, chained=CHAINED, ties=TIES
    )
    with TemporaryDirectory() as scratch:
        (source := Path(scratch, netlist.name)).write_text(mixed, encoding="utf-8")
        verdict = simulate(fabric, [source, models], 1, seed, simulator, defines)
    return Verdict(verdict.status, f"{verdict.detail}, with cells at {len(kept)} of the sites")


def _one_site_for_each_code(fabric: Fabric, seed: int) -> set[int]:
    bits, site_of = fabric.control_bits, {}
    for _, repair in sample_trials(fabric, 1, seed):
        for site, end in enumerate(range(len(repair.bitstream), 0, -bits)):
            site_of[repair.bitstream[end - bits : end]] = site
    return set(site_of.values())
