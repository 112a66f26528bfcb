"""Gives users' edited copies of the first release's templates what those were given.

Such a copy is known by a phrase that today's template of its name does not have.
"""

import logging
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from jinja2 import StrictUndefined

from diogenes.common.errors import InputError
from diogenes.common.resources import Templates
from diogenes.config.model import Config
from diogenes.design.released import ReleasedFabric, ReleasedPE, UnreleasedError
from diogenes.fabric.model import Fabric
from diogenes.pe.binding import Binding
from diogenes.rtl.verilog import describe_role
from diogenes.yields.figures import yield_figures

_log = logging.getLogger(__name__)
Values = dict[str, Any]


class _Copy(NamedTuple):
    """`is_uniform` says that it gives every link a whole word, each way."""

    phrase: str
    is_uniform: bool = False
    has_only_stacks: bool = False


_ARRAY, _DATASHEET, _LEF = "rtl/array.v.j2", "report/datasheet.html.j2", "layout/abstract.lef.j2"
_NETLIST, _SCRIPT = "rtl/netlist.v.j2", "report/line.js"
_MODULES = ("rtl/switch.v.j2", "rtl/fabric.v.j2", "rtl/repair.v.j2", _ARRAY)
_COPIES = {
    "rtl/switch.v.j2": _Copy(r"switch\.multiplexers", is_uniform=True),
    "rtl/fabric.v.j2": _Copy(r" in fabric\.bundles\b", is_uniform=True, has_only_stacks=True),
    "rtl/macros.j2": _Copy(r" in fabric\.bundles\b", is_uniform=True),
    "rtl/bench.v.j2": _Copy(r"\A(?!.*is_uniform).*trials\.txt", is_uniform=True),
    _NETLIST: _Copy(r"\A(?!.*grounded).*\.instances", is_uniform=True),
    _ARRAY: _Copy(r"\A(?!.*\bcircuit\.).*\b(self_repair|pe\.connections)"),
    _DATASHEET: _Copy(r"\byields\.\w"),
    _SCRIPT: _Copy(r"hostLinks|\.pops\b", has_only_stacks=True),
    _LEF: _Copy(r"\bmodule\.(name|inputs)"),
}


def released_copies(folder: Path | None) -> set[str]:
    templates = Templates(folder)
    return {
        name
        for name, copy in _COPIES.items()
        if re.search(copy.phrase, templates.override(name) or "", re.DOTALL)
    }


def uniform_copies(folder: Path | None) -> list[str]:
    """Those that can only make links of one width."""
    return sorted(name for name in released_copies(folder) if _COPIES[name].is_uniform)


class DesignTemplates(Templates):
    """The config's templates. A released copy that cannot make this design is refused."""

    def __init__(self, config: Config, fabric: Fabric, binding: Binding | None) -> None:
        super().__init__(config.templates)
        self._config, self._fabric, self._binding = config, fabric, binding
        self._copies = released_copies(config.templates)
        has_only_stacks = all(bundle.kind == "stack" for bundle in fabric.bundle_table)
        for name in sorted(self._copies):
            if _COPIES[name].has_only_stacks and not has_only_stacks:
                raise self._refusal(name, "bundles that are not stacks")
            if _COPIES[name].is_uniform and not fabric.is_uniform:
                raise self._refusal(name, "links of several widths")

    def render(self, template: str, /, **values: Any) -> str:
        if template in _MODULES and self.override(template):
            values = self._module_values() | values
        if template == _DATASHEET and _SCRIPT in self._copies and values["line"]:
            values["line"] = self._line(values["line"])
        if template not in self._copies:
            return super().render(template, **values)
        # That release wrote a netlist and a LEF of the fabric, but none of the array.
        if template in (_NETLIST, _LEF):
            module = values["name"] if template == _LEF else values["modules"][-1].name
            if module != f"{self._fabric.name}_fabric":
                return Templates().render(template, **values)
        more: Mapping[str, Callable[[Values], Values]] = {
            _ARRAY: self._array_values,
            _DATASHEET: self._datasheet_values,
            _LEF: _lef_values,
        }
        values |= more[template](values) if template in more else {}
        return super().render(template, **values | {"fabric": self._released})

    @cached_property
    def _released(self) -> ReleasedFabric:
        return ReleasedFabric.of(self._fabric)

    def _module_values(self) -> Values:
        fabric = self._fabric
        try:
            pe: object = self._pe()
        except UnreleasedError as lack:
            pe = StrictUndefined(f"`pe` cannot describe {lack}")
        return {
            "pe": pe,
            "self_repair": self._config.array.self_repair,
            "describe": partial(describe_role, fabric),
            "graph_bits": (len(fabric.programs) - 1).bit_length(),
            "most_skipped": max(fabric.sites - min(len(p.vertices) for p in fabric.programs), 1),
        }

    def _pe(self) -> ReleasedPE | None:
        if not self._binding:
            return None
        if not self._config.pe:
            raise UnreleasedError("an adopted top")
        return ReleasedPE.of(self._config.pe, self._binding, self._fabric)

    def _array_values(self, _: Values) -> Values:
        if self._config.test:
            raise self._refusal(_ARRAY, "test logic")
        try:
            return {"pe": self._pe()}
        except UnreleasedError as lack:
            raise self._refusal(_ARRAY, str(lack)) from None

    def _datasheet_values(self, values: Values) -> Values:
        return {"yields": yield_figures(values["model"], self._fabric.spares, values["grid"])}

    def _line(self, line: Values) -> Values:
        """The data of the repair view."""
        roles = zip(line["roles"], self._fabric.roles, strict=True)
        graphs = zip(line["graphs"], self._released.programs, strict=True)
        return line | {
            "roles": [own | {"pops": role.pops, "pushes": role.pushes} for own, role in roles],
            "graphs": [own | {"hostLinks": program.host_links} for own, program in graphs],
        }

    def _refusal(self, template: str, lack: str) -> InputError:
        return InputError(
            f"this is a copy of an earlier release's template, which cannot describe {lack}",
            "make your changes to a copy of this release's template",
            Path(self._config.templates or "", template),
        )


def _lef_values(values: Values) -> Values:
    _log.warning("your %s is an earlier release's: it lacks antenna areas, and fails verify", _LEF)
    pins, obstacles = values["pins"], list[Any]()

    def metals() -> Iterator[str]:
        """The template has one list of obstacles, which must follow its loop over the metals."""
        for metal, boxes in values["obstructions"].items():
            if boxes:
                obstacles[:] = boxes
                yield metal

    facts = {name: pin.facts for name, pin in pins.items()}
    inputs = {name.partition("[")[0] for name in pins if facts[name].direction == "input"}
    return {
        "module": SimpleNamespace(name=values["name"], inputs=inputs),
        "pins": {name: pin.shapes for name, pin in pins.items()},
        "supplies": {name: f.use.upper() for name, f in facts.items() if f.direction == "inout"},
        "metals": metals(),
        "obstacles": obstacles,
    }
