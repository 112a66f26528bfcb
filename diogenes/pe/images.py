"""The files that `$readmemh` and `$readmemb` load."""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from diogenes.pe.lookup import find_above
from diogenes.pe.sources import Place, Sources


class Image(NamedTuple):
    """`name` is where it goes below rtl/: as `written`, unless that leads out of the folder."""

    written: str
    name: str
    file: Path | None
    place: Place


def find_images(sources: Sources, instance: Any) -> Iterator[Image]:
    for written, place in _loads(sources, instance).items():
        path = PurePosixPath(written)
        inside = [part for part in path.parts if part not in ("..", path.anchor)]
        name = path if len(inside) == len(path.parts) else PurePosixPath("pe", *inside)
        file = None
        # The second is for the copies in an output folder.
        for tried in (path, PurePosixPath(*inside)):
            if not file and (
                folder := find_above(str(tried), (place.file.parent, *sources.include))
            ):
                file = (folder / tried).resolve()
        yield Image(written, written if name == path else str(name), file, place)


def _loads(sources: Sources, instance: Any) -> dict[str, Place]:
    from pyslang import ast

    paths = (*sources.texts, *sources.headers)
    if not any(b"$readmem" in sources.parsed_bytes(path) for path in paths):
        return {}
    calls: list[Any] = []
    instance.visit(lookup_table={ast.ExpressionKind.Call: calls.append})
    places = {}
    for call in calls:
        if call.subroutineName in ("$readmemh", "$readmemb"):
            value = call.arguments[0].eval(ast.EvalContext(instance.body))
            if value and (name := value.convertToStr().value):
                places[name] = sources.place(call.sourceRange.start)
    return places
