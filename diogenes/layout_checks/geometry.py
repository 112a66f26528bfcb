"""KLayout, which is an extra, and small things that the checks do with it."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from diogenes.common.errors import CheckError, MissingToolError
from diogenes.layout.canvas import NAME_PROPERTY
from diogenes.layout.technology import NM_PER_UM, Layer, Metal, Technology, Via


class _KLayout:
    """Stands for `klayout.db`, which is imported at its first use."""

    def __getattr__(self, name: str) -> Any:
        if not find_spec("klayout"):
            fix = "in a clone of Diogenes, run pip install '.[checks]'"
            raise MissingToolError("the klayout package is not installed", fix)
        from klayout import db

        setattr(self, name, getattr(db, name))
        return getattr(db, name)


db = _KLayout()


def read_layout(file: Path, options: Any = None) -> Any:
    layout = db.Layout()
    try:
        layout.read(str(file), options or db.LoadLayoutOptions())
    except (RuntimeError, UnicodeError) as error:
        raise CheckError(f"{file.name} cannot be read: {error}") from None
    return layout


def stack_of(technology: Technology) -> tuple[list[Metal], list[Via]]:
    """Every conducting layer from the cells' pins up, and the vias between them."""
    cells = technology.cells
    if not cells:
        return list(technology.metals), list(technology.vias)
    return [cells.pin_layer, *technology.metals], [cells.contact, *technology.vias]


def layers_of(technology: Technology) -> list[Metal | Via]:
    """Metals and vias in turn, as they are made."""
    metals, vias = stack_of(technology)
    return [*(layer for pair in zip(metals, vias, strict=False) for layer in pair), metals[-1]]


def shapes_under(cell: Any, layer: Layer) -> Any:
    return cell.begin_shapes_rec(cell.layout().layer(*layer))


def cells_under(top: Any) -> list[Any]:
    """The cell, and all that it uses."""
    return [top, *map(top.layout().cell, top.called_cells())]


def named_instances(cell: Any) -> Iterator[tuple[str, Any]]:
    """Those of the netlist. Any other instance is mere geometry."""
    for instance in cell.each_inst():
        if name := instance.property(NAME_PROPERTY):
            yield str(name), instance


def place(shape: Any) -> str:
    """The middle of anything with a bounding box, in µm."""
    point = shape.bbox().center()
    return f"({point.x / NM_PER_UM:.3f}, {point.y / NM_PER_UM:.3f})"


def found(what: str, markers: Any) -> Iterator[str]:
    """A fault with its first place, if there are any markers."""
    if not markers.is_empty():
        yield f"{what} at {place(next(markers.each()))}"
