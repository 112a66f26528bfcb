"""Checks of what people look at: the datasheet, which also makes bitstreams, and the drawings."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

from diogenes.common.errors import CheckError
from diogenes.common.outputs import written_files
from diogenes.common.text import read_text
from diogenes.fabric.model import Fabric


def check_pages(folder: Path, fabric: Fabric) -> str:
    page = read_text(folder / "report.html")
    is_ours = not any((folder / "inputs").rglob("datasheet.html.j2"))
    stated = dict(re.findall(r"<dt>([^<]*)</dt>\s*<dd>([^<]*)</dd>", page))
    for name, value in (
        ("sites", fabric.sites),
        ("spares", fabric.spares),
        ("ports per site", fabric.ports),
        ("slots", sum(fabric.bundles)),
        ("control bits", fabric.control_bits),
        ("multiplexers per site", fabric.multiplexers),
    ):
        if (is_ours or name in stated) and stated.get(name) != str(value):
            raise CheckError(f"report.html does not give the {name} of fabric.json, {value}")
    if is_ours and "</html>" not in page:
        raise CheckError("report.html is cut short")
    for data in re.findall(r"^const design = (.*);$", page, re.MULTILINE):
        _check_repair_view(data, fabric)
    for name in written_files(folder):
        if name.endswith(".svg") and not name.startswith("inputs/"):
            _check_drawing(folder / name)
    return "the datasheet has this chip's figures and control codes, and every drawing opens"


def _check_repair_view(data: str, fabric: Fabric) -> None:
    wanted = [(p.name, list(p.vertices), list(p.codes)) for p in fabric.programs]
    try:
        view = json.loads(data)
        found = [(graph["name"], graph["vertices"], graph["codes"]) for graph in view["graphs"]]
        sizes = view["sites"], view["controlBits"]
    except (KeyError, TypeError, ValueError):
        raise CheckError("the repair view of report.html is damaged") from None
    if (found, sizes) != (wanted, (fabric.sites, fabric.control_bits)):
        raise CheckError("the repair view of report.html would give wrong bitstreams")


def _check_drawing(path: Path) -> None:
    try:
        root = ElementTree.fromstring(path.read_bytes())
    except ElementTree.ParseError as error:
        raise CheckError(f"{path.name} is not a drawing ({error})") from None
    if not root.tag.endswith("svg") or not len(root):
        raise CheckError(f"{path.name} draws nothing")
