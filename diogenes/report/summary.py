"""The short texts that the commands show at the terminal."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from diogenes.report.style import label

if TYPE_CHECKING:
    from diogenes.fabric.model import Fabric
    from diogenes.fabric.repair import Repair
    from diogenes.partition import Partition
    from diogenes.yields.model import YieldModel
    from diogenes.yields.rivals import Shape

_MOST_LISTED = 40


def table(rows: Iterable[Sequence[object]]) -> str:
    """Left-aligned columns."""
    cells = [[label(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def listed(items: Sequence[object], separator: str = " ") -> str:
    more = f"{separator}... ({len(items):,} in all)" if len(items) > _MOST_LISTED else ""
    return separator.join(label(str(item)) for item in items[:_MOST_LISTED]) + more


def fabric_summary(fabric: Fabric) -> str:
    from diogenes.fabric.repair import longest_link

    usual, worst = longest_link(fabric)
    bundles = [f"{bundle.kind} of {len(bundle.slots)}" for bundle in fabric.bundle_table]
    return table(
        (
            ("sites", f"{fabric.sites}, of which {fabric.spares} spare"),
            ("ports", f"{fabric.ports} per site, {_port_widths(fabric)}"),
            ("bundles", f"{listed(bundles, ', ') or 'none'}; {fabric.line_wires:,} wires"),
            ("control", f"{fabric.control_bits} bits per site for {len(fabric.roles)} roles"),
            ("switch", f"{fabric.multiplexers:,} two-input multiplexers"),
            ("longest link", f"{usual} switches, {worst} at worst"),
        )
    )


def _port_widths(fabric: Fabric) -> str:
    tx, rx = map(sum, zip(*fabric.port_bits, strict=True))
    if tx == rx == fabric.ports * fabric.link_width:
        return f"{fabric.link_width} bits each way"
    return f"{tx} bits out and {rx} in"


def yield_summary(model: YieldModel, spares: int, grid: Shape | None) -> str:
    from diogenes.report.yields import HEADINGS, comparison_rows, conditions, verdict
    from diogenes.yields.rivals import outcomes

    compared = outcomes(model, spares, grid)
    rows = table([HEADINGS, *comparison_rows(compared)])
    return "\n".join((rows, conditions(model, spares), verdict(compared)))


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
    columns += tuple({"worst_link_ns"}.intersection(key for row in rows for key in row))
    shown = [[row.get(column, "") for column in columns] for row in rows[:_MOST_LISTED]]
    errors = list(dict.fromkeys(row["error"] for row in rows if "error" in row))
    done = sum(row["status"] == "ok" for row in rows)
    lines = [table([columns, *shown]), f"{done} of {len(rows)} points have a design"]
    return "\n".join([*lines, *map(label, errors[:_MOST_LISTED])])
