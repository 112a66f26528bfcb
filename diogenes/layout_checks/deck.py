"""An outside DRC deck, run in the klayout program."""

import re
import shutil
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from diogenes.common.errors import CheckError, MissingToolError
from diogenes.common.text import read_text
from diogenes.layout_checks.folder import LayoutFolder, refuse
from diogenes.rtl.tools import run_tool


def check_deck(folder: LayoutFolder, deck: Path) -> str:
    """Run a KLayout DRC deck that takes the variables of Efabless's precheck."""
    if not shutil.which("klayout"):
        raise MissingToolError("a deck needs the klayout program", "apt-get install klayout")
    with TemporaryDirectory() as scratch:
        report = Path(scratch, "report.xml")
        variables = {"input": folder.file("{}.gds").absolute(), "report": report, "thr": 2}
        variables |= {"top_cell": folder.array}
        variables |= dict.fromkeys(("feol", "beol", "offgrid"), "true")
        settings = [word for pair in variables.items() for word in ("-rd", "{}={}".format(*pair))]
        run_tool(["klayout", "-b", "-r", str(deck.absolute()), *settings], Path(scratch))
        if not report.is_file():
            raise CheckError(f"{deck.name} wrote no report")
        items = re.findall(r"<item>.*?</item>", read_text(report), re.DOTALL)

    def field(item: str, tag: str) -> str:
        return "".join(re.findall(rf"<{tag}>(.*?)</{tag}>", item)[:1])

    first = {field(item, "category"): item for item in reversed(items)}
    refuse(
        f"{rule} in {field(first[rule], 'cell')} at {field(first[rule], 'value')}, {count} in all"
        for rule, count in Counter(field(item, "category") for item in items).items()
    )
    return f"no violation of {deck.name}"
