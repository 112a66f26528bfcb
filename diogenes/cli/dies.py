"""The command on finished dies."""

import re
from typing import Annotated

from typer import Option

from diogenes import api
from diogenes.cli import parameters as p
from diogenes.cli.terminal import show, show_json
from diogenes.common.errors import InputError
from diogenes.report import summary


def repair(
    folder: p.Folder,
    faults: Annotated[
        list[str] | None, Option(metavar="3,7", help="The faulty sites, counting from 0.")
    ] = None,
    graph: Annotated[str | None, Option(metavar="NAME", help="Which graph to build.")] = None,
    as_json: p.Json = False,
) -> None:
    """Write the bitstream that repairs a die."""
    sites = ",".join(faults or ()).replace(",", " ").split()
    for site in sites:
        if not re.fullmatch(r"-?[0-9]{1,18}", site):
            raise InputError(f"--faults: {site!r} is not a site number", "write --faults 3,7")
    planned = api.repair(folder, map(int, sites), graph)
    if as_json:
        show_json(planned.to_json())
    else:
        show(summary.repair_summary(planned))
