"""The check `timing`: a folder's figures, SDC and Liberty against a fresh analysis."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from diogenes.common.errors import CheckError
from diogenes.common.text import read_text
from diogenes.liberty.syntax import Group, read_group, without_comments
from diogenes.timing.analysis import TimedMacro
from diogenes.timing.macro_liberty import macro_library
from diogenes.timing.periods import missed_periods
from diogenes.timing.sdc import every_repair_sdc, sdc_commands
from diogenes.timing.signoff import Timing, macro_file
from diogenes.timing.stored import StoredTiming

_MOST_REPORTED = 3


def check_timing(stored: StoredTiming, supplies: Sequence[str]) -> str:
    array = stored.macro("array") if "array" in stored.tops else None
    timing = Timing(stored.macro("fabric"), array, supplies)
    if faults := list(islice(_faults(stored, timing), _MOST_REPORTED)):
        raise CheckError("; ".join(faults))
    return (
        f"no hold, slew or load violation at {len(stored.libraries)} corners, and timing.json, "
        "the SDC and the Liberty agree with the netlist and the SPEF"
    )


def _faults(stored: StoredTiming, timing: Timing) -> Iterator[str]:
    figures = timing.figures
    yield from figures.faults()
    if figures.wanted.corner not in stored.libraries:
        raise CheckError(f"there is no Liberty for the {figures.wanted.corner} corner")
    yield from missed_periods(figures, stored.fabric, figures.wanted.corner)
    yield from _differences(stored.document, figures.to_json(), "timing.json")
    for macro in timing.macros:
        yield from _sdc_faults(stored, macro)
        for corner in macro.libraries:
            file = stored.folder / macro_file(macro.name, corner)
            text, fresh = read_text(file), macro_library(macro, corner, timing.supplies)
            if text != fresh.text:
                found, _ = read_group(without_comments(text), file)
                yield from _differences(_meaning(found), _meaning(fresh), file.name, exact=True)


def _sdc_faults(stored: StoredTiming, macro: TimedMacro) -> Iterator[str]:
    file = stored.folder / "layout" / f"{macro.name}.sdc"
    found = sdc_commands(read_text(file))
    fresh = sdc_commands(every_repair_sdc(macro.graph, macro.constraints))
    for verb, one, other in (("lacks", fresh, found), ("should not have", found, fresh)):
        for command in islice((text for key, text in one.items() if key not in other), 1):
            yield f"{file.name} {verb} `{command[:80]}`"


def _differences(found: Any, fresh: Any, place: str, exact: bool = False) -> Iterator[str]:
    """Unless `exact`, members may be added. A tie may be named either way, so `where` is free."""
    if isinstance(fresh, dict) and isinstance(found, dict):
        for key in [key for key in fresh if key != "where"]:
            if key in found:
                yield from _differences(found[key], fresh[key], f"{place}, {key}", exact)
            else:
                yield f"{place} lacks {key}"
        yield from (f"{place} should not have {key}" for key in found if exact and key not in fresh)
    elif isinstance(fresh, list) and isinstance(found, list) and len(found) == len(fresh):
        for one, other in zip(found, fresh, strict=True):
            yield from _differences(one, other, place, exact)
    elif found != fresh and not _are_close(found, fresh):
        yield f"{place} is {str(found)[:40]}, but the analysis gives {str(fresh)[:40]}"


def _are_close(one: Any, other: Any) -> bool:
    try:
        return math.isclose(float(one), float(other), rel_tol=0.01, abs_tol=0.0011)
    except (TypeError, ValueError):
        return False


def _meaning(group: Group) -> dict[str, Any]:
    """A group as nested members, in which neither order nor layout counts."""
    members: dict[str, Any] = {name: sorted(value.split()) for name, value in group.values.items()}
    members |= {name: ",".join(words).split(",") for name, words in group.lists.items()}
    for inner in group.groups:
        arc = [inner.values.get(name, "") for name in ("timing_type", "related_pin")]
        key = " ".join((inner.kind, *inner.names, arc[0], *sorted(arc[1].split())[:1])).strip()
        members.setdefault(key, []).append(_meaning(inner))
    return members
