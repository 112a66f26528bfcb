"""`fabric.json`: all that is needed to repair a chip for as long as it lives."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from diogenes.common.errors import CheckError, InputError
from diogenes.common.limits import MAX_LINE_WIRES, MAX_SWITCH_SIZE
from diogenes.common.stored import json_lines, read_stored
from diogenes.fabric.model import HOST, Fabric, Program
from diogenes.fabric.repair import longest_link
from diogenes.fabric.replay import check_programs

FORMAT, VERSION = "diogenes-fabric", 2
_FIELDS = TypeAdapter(Fabric)
_Document = dict[str, Any]


def embedding_file(position: int, graph: str, suffix: str = "json") -> str:
    """Where the embedding of a config's first, second, ... graph is stored."""
    return f"embeddings/{graph}.{suffix}" if position else f"embedding.{suffix}"


def fabric_json(fabric: Fabric, figures: Mapping[str, Any] | None = None) -> str:
    """`figures` are results of later stages, such as yield, that no reader depends on."""
    fields = _FIELDS.dump_python(fabric, mode="json", exclude={"programs"})
    tables = {
        "bundle_table": fields.pop("bundle_table"),
        "role_table": [
            {"pops": role.pops, "pushes": role.pushes} | stored
            for role, stored in zip(fabric.roles, fields.pop("roles"), strict=True)
        ],
        "graphs": list(map(_stored_program, fabric.programs)),
    }
    header = {"format": FORMAT, "version": VERSION}
    return json_lines({**header, **fields, **derived_figures(fabric), **(figures or {}), **tables})


def derived_figures(fabric: Fabric) -> _Document:
    """The members of `fabric.json` that follow from the others."""
    without_faults, at_worst = longest_link(fabric)
    return {
        "bundles": list(fabric.bundles),
        "spares": fabric.spares,
        "type_bits": fabric.type_bits,
        "control_bits": fabric.control_bits,
        "multiplexers": fabric.multiplexers,
        "roles": len(fabric.roles),
        "port_widths": [bits._asdict() for bits in fabric.port_bits],
        "longest_link": {"without_faults": without_faults, "at_worst": at_worst},
    }


def read_fabric(folder: Path) -> Fabric:
    """The fabric of an output folder, checked so that a damaged file gives no wrong bitstream."""
    path = folder / "fabric.json"
    if not path.is_file():
        fix = "give the folder that `diogenes run` wrote"
        raise InputError("there is no fabric.json here", fix, folder)
    document = read_stored(path, FORMAT, VERSION)
    try:
        if str(document.get("version", 1)) == "1":
            document = _from_version_1(document)
        programs = list(map(_program_fields, document["graphs"]))
        fields = document | {"roles": document["role_table"], "programs": programs}
        fabric = _FIELDS.validate_python(fields)
        _check_consistent(fabric, document)
    except ValidationError as error:
        first = error.errors()[0]
        damage = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
    except KeyError as error:
        damage = f"{error.args[0]} is missing"
    except (TypeError, ValueError):
        damage = "a list has the wrong shape"
    except CheckError as error:
        damage = str(error)
    else:
        return fabric
    raise InputError(f"the file is damaged ({damage})", "restore the chip's own copy", path)


def _stored_program(program: Program) -> _Document:
    return vars(program) | {
        "links": [(*link.west, *link.east) for link in program.links],
        "host_links": [(link.west.port, *link.east) for link in program.host_links],
        "link_bits": [link.bits for link in program.links],
        "host_link_bits": [link.bits for link in program.host_links],
    }


def _program_fields(stored: _Document) -> _Document:
    links = zip(stored["links"], stored["link_bits"], strict=True)
    host_links = zip(stored["host_links"], stored["host_link_bits"], strict=True)
    return stored | {
        "links": [((a, p), (b, q), bits) for (a, p, b, q), bits in links],
        "host_links": [((HOST, word), (b, q), bits) for (word, b, q), bits in host_links],
    }


def _from_version_1(old: _Document) -> _Document:
    """Every bundle was a stack, and every link had `link_width` bits each way."""
    bits = [old["link_width"]] * 2
    if sum(map(abs, old["bundles"])) > MAX_SWITCH_SIZE:
        raise CheckError("a size is impossible")

    def action(pops: list[int], pushes: list[int]) -> _Document:
        sides = (("west", pops), ("east", pushes))
        taps = [(side, *tap, *bits) for side, ports in sides for tap in enumerate(ports)]
        return {"shift": len(pops) - len(pushes), "taps": taps}

    return old | {
        "bundle_table": [{"kind": "stack", "slots": [bits] * slots} for slots in old["bundles"]],
        "host_ports": [port | {"bits": bits} for port in old["host_ports"]],
        "role_table": [
            role | {"actions": [action(*p) for p in zip(role["pops"], role["pushes"], strict=True)]}
            for role in old["role_table"]
        ],
        "graphs": [
            graph | {f"{key}_bits": [bits] * len(graph[f"{key}s"]) for key in ("link", "host_link")}
            for graph in old["graphs"]
        ],
    }


def _check_consistent(fabric: Fabric, document: Mapping[str, Any]) -> None:
    sizes = (fabric.sites, fabric.ports, fabric.link_width, len(fabric.programs), *fabric.bundles)
    pages, ports = range(len(fabric.bundles)), range(fabric.ports)
    widths = range(fabric.link_width + 1)

    def is_sound(program: Program) -> bool:
        positions, words = range(len(program.codes)), range(len(fabric.host_ports))
        links = (*program.links, *program.host_links)
        ends = [*(link.west for link in program.links), *(link.east for link in links)]
        return (
            len(program.codes) == len(program.vertices) == len(program.indices)
            and len(program.host_names) == len(program.host_links)
            and all(0 < code <= len(fabric.roles) for code in program.codes)
            and all(end.position in positions and end.port in ports for end in ends)
            and all(link.west.port in words for link in program.host_links)
            and all(link.span > 0 and min(link.bits) >= 0 for link in links)
        )

    sound = {
        "a size": all(0 < size <= MAX_LINE_WIRES for size in sizes)
        and fabric.spares >= 0
        and fabric.wires <= MAX_LINE_WIRES,
        "the name": fabric.name.isascii() and fabric.name.isidentifier(),
        "port_names": fabric.port_names is None or len(fabric.port_names) == fabric.ports,
        "host_ports": all(
            port.page in pages and min(port.slot, *port.bits) >= 0 for port in fabric.host_ports
        ),
        "bundle_table": all(
            width in widths for b in fabric.bundle_table for bits in b.slots for width in bits
        ),
        "role_table": all(
            len(role.actions) == len(pages)
            and all(tap.port in ports and min(tap.tx, tap.rx) >= 0 for tap in role.taps)
            and all(zero.first_bit in widths for a in role.actions for zero in a.cleared)
            and all(
                stored[key] == list(map(list, getattr(role, key))) for key in ("pops", "pushes")
            )
            for role, stored in zip(fabric.roles, document["role_table"], strict=True)
        ),
        "a list of codes": all(map(is_sound, fabric.programs)),
    }
    for part, holds in sound.items():
        if not holds:
            raise CheckError(f"{part} is impossible")
    stated = {"spares": fabric.spares, "control_bits": fabric.control_bits}
    for key, value in (stated | {"bundles": list(fabric.bundles)}).items():
        if document.get(key) != value:
            raise CheckError(f"{key} disagrees with the rest")
    check_programs(fabric)
