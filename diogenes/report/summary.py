"""The short texts that the commands show at the terminal."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from diogenes.report.style import label

if TYPE_CHECKING:
    from diogenes.fabric.model import Fabric
    from diogenes.fabric.repair import Repair
    from diogenes.fabric.yields import YieldModel
    from diogenes.partition import Partition

_MOST_LISTED = 40


def table(rows: Iterable[Sequence[object]]) -> str:
    """Left-aligned columns."""
    cells = [[label(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def listed(items: Sequence[object], separator: str = " ") -> str:
    more = f"{separator}... ({len(items):,} in all)" if len(items) > _MOST_LISTED else ""
    return separator.join(label(str(item)) for item in items[:_MOST_LISTED]) + more


def fabric_summary(fabric: Fabric, model: YieldModel) -> str:
    from diogenes.fabric.repair import longest_link

    usual, worst = longest_link(fabric)
    return table(
        (
            ("sites", f"{fabric.sites}, of which {fabric.spares} spare"),
            ("ports", f"{fabric.ports} per site, {fabric.link_width} bits each way"),
            ("control", f"{fabric.control_bits} bits per site for {len(fabric.roles)} roles"),
            ("switch", f"{fabric.multiplexers:,} two-input multiplexers"),
            ("longest link", f"{usual} switches, {worst} at worst"),
            (
                "yield",
                f"{model.good_fraction(fabric.spares):.2%}, against {model.good_fraction(0):.2%} "
                f"without spares, at {model.defect_density:g} defects per cm2",
            ),
        )
    )


def files_summary(folder: object, files: Iterable[str]) -> str:
    groups: dict[str, list[str]] = defaultdict(list)
    for file in files:
        parent, slash, name = file.partition("/")
        groups[parent + slash if slash else ""].append(name or parent)
    rows = [("", f"{parent} {listed(names)}".strip()) for parent, names in sorted(groups.items())]
    return f"Wrote {label(str(folder))}\n{table(rows)}"


def repair_summary(repair: Repair) -> str:
    placed = [f"{site}={'-' if v is None else v}" for site, v in enumerate(repair.placement)]
    return (
        f"placement (site=vertex, - is bypassed): {listed(placed)}\n"
        f"links: {len(repair.links) + len(repair.host_links)}; --json lists their ports\n"
        f"bitstream ({len(repair.bitstream)} bits, first character first):\n{repair.bitstream}"
    )


def partition_summary(partition: Partition) -> str:
    verdict = "optimal" if partition.optimal else f"lower bound {partition.lower_bound}"
    return (
        f"planar layers: {partition.layer_count} ({verdict}), by {partition.method}\n"
        f"edges per layer: {listed([len(layer) for layer in partition.layers])}"
    )


def sweep_summary(keys: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> str:
    columns = (*keys, "status", "pages", "width", "roles", "multiplexers", "yield")
    shown = [[row.get(column, "") for column in columns] for row in rows[:_MOST_LISTED]]
    errors = list(dict.fromkeys(row["error"] for row in rows if "error" in row))
    done = sum(row["status"] == "ok" for row in rows)
    lines = [table([columns, *shown]), f"{done} of {len(rows)} points have a design"]
    return "\n".join([*lines, *map(label, errors[:_MOST_LISTED])])
