"""Every key of the config, with its type, default and meaning."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    field_validator,
    model_validator,
)

from diogenes.adopt.options import AdoptOptions
from diogenes.common.limits import MAX_LINK_WIDTH, MAX_VERTICES
from diogenes.common.sections import BadValueError, InputPath, Listed, Section, as_bad_value
from diogenes.config.embedding import EmbeddingOptions
from diogenes.config.values import Name, split_words
from diogenes.dft.options import DftOptions
from diogenes.graphs.families import is_family, parse_family
from diogenes.graphs.graph import DEFAULT_BITS
from diogenes.graphs.linkbits import split_widths
from diogenes.graphs.networks import networkx_links
from diogenes.graphs.widths import PortBits
from diogenes.layout.options import LayoutOptions
from diogenes.pe.options import PEOptions
from diogenes.rtl.names import is_identifier
from diogenes.timing.options import TimingOptions


def _link(parts: tuple[str, ...]) -> tuple[str, ...]:
    if len(split_widths(parts)[0]) not in (2, 4):
        raise BadValueError(
            f"an edge has {len(parts)} parts", "write [u, v] or [u, v, port of u, port of v]"
        )
    return parts


Link = Annotated[
    tuple[str, ...],
    BeforeValidator(split_words, json_schema_input_type=str | list[Name]),
    AfterValidator(_link),
]


class GraphOptions(Section):
    """A connection graph: a file, a family or a list of edges."""

    file: InputPath | None = Field(None, description="A graph file.")
    family: str | None = Field(None, description="A family such as mesh:4x4.")
    edges: tuple[Link, ...] = Field((), description="[u, v] or [u, v, port of u, port of v] each.")
    vertices: tuple[Name, ...] = Field((), description="Vertices beside those of `edges`.")
    format: str | None = Field(None, description="The file's format, if it is not to be detected.")
    parallel_links: bool = Field(False, description="Keep repeated edges as separate links.")
    host: Name | None = Field(None, description="The vertex that is the outside world.")
    host_links: tuple[Annotated[Listed[Name], Field(min_length=1, max_length=3)], ...] = Field(
        (), description="Links to add to the host: [vertex, its port, the host's port] each."
    )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(map(bool, (self.file, self.family, self.edges or self.vertices))) != 1:
            raise BadValueError("the graph needs exactly one source", "give file, family or edges")
        if self.family:
            with as_bad_value():
                parse_family(self.family)
        return self

    @property
    def title(self) -> str:
        """A name for the graph when the config gives none."""
        text = self.file.stem if self.file else (self.family or "graph").partition(":")[0]
        return re.sub(r"[^A-Za-z0-9_]", "_", text)


def expand_graph(value: Any) -> Any:
    """The long form of `graph: mesh:4x4`, `graph: file.csv`, `graph: [[a, b]]` or networkx."""
    if isinstance(value, str | Path):
        return {"family" if is_family(str(value)) else "file": value}
    if hasattr(value, "adj"):
        return dict(zip(("edges", "vertices"), networkx_links(value), strict=True))
    return {"edges": value} if isinstance(value, list | tuple) else value


def expand_layout(value: Any) -> Any:
    """The long form of `layout: true`, `layout: false` or `layout: sky130`."""
    if not isinstance(value, str | bool):
        return value
    if str(value).lower() in ("false", "no", "off", "none"):
        return None
    return {} if str(value).lower() in ("true", "yes", "on") else {"technology": value}


def _name_graphs(value: Any) -> Any:
    """A list of graphs gets names from its families and files: mesh, tree, mesh2."""
    if not isinstance(value, list):
        return value
    named: dict[str, Any] = {}
    for entry in value:
        title = GraphOptions.model_validate(expand_graph(entry)).title
        names = (title, *(f"{title}{number}" for number in range(2, len(value) + 2)))
        named[next(name for name in names if name not in named)] = entry
    return named


def _spares(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    try:
        return handler(value)
    except ValueError:
        fix = f"give a whole number from 0 to {MAX_VERTICES:,}, or auto"
        raise BadValueError(f"{value!r} is not a number of spares", fix) from None


_GraphForms = str | list[Link] | GraphOptions
AnyGraph = Annotated[
    GraphOptions, BeforeValidator(expand_graph, json_schema_input_type=_GraphForms)
]
_GraphTable = dict[Annotated[str, Field(pattern=r"^[A-Za-z0-9_][A-Za-z0-9_-]{0,99}$")], AnyGraph]


class PortWidth(Section):
    """The bits of one port. A direction that is left out has `link_width`."""

    tx: int | None = Field(None, ge=0, le=MAX_LINK_WIDTH, description="Bits that the PE sends.")
    rx: int | None = Field(None, ge=0, le=MAX_LINK_WIDTH, description="Bits that it receives.")


def _both_ways(value: Any) -> Any:
    return {"tx": value, "rx": value} if isinstance(value, str | int) else value


class ArrayOptions(Section):
    """The line of sites."""

    spares: Annotated[
        Annotated[int, Field(ge=0, le=MAX_VERTICES)] | Literal["auto"], WrapValidator(_spares)
    ] = Field(2, description="Spare sites, or auto to choose by yield.")
    link_width: int = Field(8, ge=1, le=MAX_LINK_WIDTH, description="Bits in a link, each way.")
    named_ports: bool = Field(False, description="Deliver each link to the port that it names.")
    self_repair: bool = Field(False, description="Add a controller that repairs from fault bits.")
    bundles: Literal["pages", "auto"] = Field(
        "pages", description="One bundle for each page of the book, or the cheapest hardware."
    )
    port_widths: dict[
        str,
        Annotated[PortWidth, BeforeValidator(_both_ways, json_schema_input_type=int | PortWidth)],
    ] = Field({}, description="For named ports that are not `link_width` bits each way.")

    @property
    def port_bits(self) -> dict[str, PortBits]:
        return {
            name: PortBits(*(DEFAULT_BITS if bits is None else bits for bits in (port.tx, port.rx)))
            for name, port in self.port_widths.items()
        }


class YieldOptions(Section):
    """The defect model. Areas come from the layout's technology unless given."""

    defect_density: float = Field(0.5, ge=0, le=1e6, description="Defects per cm².")
    clustering: float = Field(
        2, ge=0.01, le=1e6, description="The negative binomial's alpha; small means clustered."
    )
    pe_area: float | None = Field(None, gt=0, le=1e6, description="One PE, in mm².")
    switch_area: float | None = Field(
        None, ge=0, le=1e6, description="One site's switch and wires, in mm²."
    )
    shared_area: float = Field(
        0, ge=0, le=1e6, description="Other unprotected area (host, controller, pads), in mm²."
    )
    target: float | None = Field(
        None, gt=0, lt=1, description="With `spares: auto`, the fewest spares for this yield."
    )


class Config(Section):
    """A design for Diogenes. Only one of `graph`, `graphs` and `adopt` is required."""

    name: str = Field("array", description="A Verilog identifier; by default the file's name.")
    graph: AnyGraph | None = Field(None, description="A file, a family, or a list of edges.")
    graphs: Annotated[
        _GraphTable,
        BeforeValidator(_name_graphs, json_schema_input_type=list[_GraphForms] | _GraphTable),
    ] = Field({}, description="Instead of `graph`: several graphs for one chip, by name.")
    adopt: AdoptOptions | None = None
    embedding: EmbeddingOptions = EmbeddingOptions.model_validate({})
    array: ArrayOptions = ArrayOptions.model_validate({})
    pe: PEOptions | None = None
    test: DftOptions | None = None
    yield_: YieldOptions = Field(YieldOptions.model_validate({}), alias="yield")
    netlist: bool = Field(True, description="Write the generic gate netlist.")
    layout: Annotated[
        LayoutOptions | None,
        BeforeValidator(expand_layout, json_schema_input_type=bool | str | LayoutOptions),
    ] = Field(LayoutOptions.model_validate({}), description="The layout, or false for none.")
    timing: TimingOptions = TimingOptions.model_validate({})
    partition: Literal["step", "pfep", "pqep", "best"] | None = Field(
        None, description="Also split the edges into planar layers, by this method."
    )
    templates: InputPath | None = Field(
        None, description="A folder of templates that override ours."
    )
    sweep: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(
        {}, description="For `diogenes sweep`: a list of values for each key."
    )

    @field_validator("name")
    @classmethod
    def _is_verilog_identifier(cls, name: str) -> str:
        if not is_identifier(name):
            raise BadValueError(
                f"{name!r} is not a Verilog identifier",
                "use up to 100 letters, digits and _, start with a letter, and avoid keywords",
            )
        return name

    @field_validator("partition", mode="before", json_schema_input_type=bool | str | None)
    @classmethod
    def _true_is_best(cls, value: Any) -> Any:
        return {"true": "best", "false": None}.get(str(value).lower(), value)

    @model_validator(mode="before")
    @classmethod
    def _adopt_chooses_bundles(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("adopt") and isinstance(data.get("array", {}), dict):
            return data | {"array": {"bundles": "auto"} | data.get("array", {})}
        return data

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.adopt and (self.graph or self.graphs or self.pe or self.array.port_widths):
            raise BadValueError(
                "`adopt` finds the graph, the PE's ports and their widths itself",
                "remove `graph`, `graphs`, `pe` and `array.port_widths`",
            )
        if self.graph and self.graphs:
            raise BadValueError("there is both `graph` and `graphs`", "keep one of the two")
        chosen = self.embedding
        if len(self.graphs) > 1 and (chosen.file or chosen.spine or chosen.first_vertex):
            raise BadValueError(
                "embedding.file, spine and first_vertex are for a single graph", "remove them"
            )
        if len({name.lower() for name in self.graphs}) < len(self.graphs):
            raise BadValueError("two graphs have names that differ only in case", "rename one")
        return self

    @property
    def named_graphs(self) -> dict[str, GraphOptions]:
        return {self.graph.title: self.graph} if self.graph else self.graphs
