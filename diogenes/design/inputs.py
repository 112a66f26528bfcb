"""What a config names, read: its graphs, with their widths, and the user's top or PE."""

import logging
from collections.abc import Mapping

from diogenes.adopt.adoption import Adoption, adopt
from diogenes.common.errors import InputError, blaming
from diogenes.config.model import ArrayOptions, Config, GraphOptions
from diogenes.design.templates import uniform_copies
from diogenes.fabric.model import Fabric
from diogenes.graphs.families import family_graph
from diogenes.graphs.graph import Graph, graph_from_links
from diogenes.graphs.ports import site_port_names
from diogenes.graphs.readers import read_graph
from diogenes.graphs.source import for_hardware
from diogenes.graphs.widths import check_port_names, evenly_wide, with_widths
from diogenes.pe.bind import bind_pe
from diogenes.pe.binding import Binding
from diogenes.pe.links import shape_graphs
from diogenes.pe.options import PEOptions
from diogenes.pe.plan import PEPlan, plan_pe

_log = logging.getLogger(__name__)


def adoption_of(config: Config) -> Adoption | None:
    with blaming("adopt"):
        return adopt(config.adopt, config.name) if config.adopt else None


def link_width_of(config: Config) -> int:
    return adoption.link_width if (adoption := adoption_of(config)) else config.array.link_width


def load_graphs(config: Config) -> dict[str, Graph]:
    if adoption := adoption_of(config):
        return {config.name: adoption.graph}
    graphs, copies = {}, uniform_copies(config.templates)
    for name, options in config.named_graphs.items():
        with blaming(*(("graph",) if config.graph else ("graphs", name))):
            graphs[name] = _graph(options, config.array.named_ports)
    if config.pe:
        with blaming("pe"):
            plan, array = _pe_plan(config, config.pe), config.array
            share_wires = array.bundles == "auto" and not copies
            graphs = shape_graphs(plan, graphs, array.link_width, share_wires)
    with blaming("array", "port_widths"):
        graphs = _with_widths(graphs, config.array)
    if copies and any(graph.bits is not None for graph in graphs.values()):
        _log.warning("all links get one width, since your %s is an earlier release's", copies[0])
        return evenly_wide(graphs, config.array.link_width)
    return graphs


def pe_binding(config: Config, fabric: Fabric) -> Binding | None:
    if adoption := adoption_of(config):
        return adoption.binding
    with blaming("pe"):
        return bind_pe(_pe_plan(config, config.pe), fabric) if config.pe else None


def _pe_plan(config: Config, pe: PEOptions) -> PEPlan:
    return plan_pe(pe, config.name, config.test.ports if config.test else ())


def _graph(options: GraphOptions, named_ports: bool) -> Graph:
    if options.file:
        graph = read_graph(options.file, format=options.format, parallel=options.parallel_links)
    elif options.family:
        graph = family_graph(options.family)
    else:
        graph = graph_from_links(options.edges, options.vertices, parallel=options.parallel_links)
    try:
        return for_hardware(graph, named_ports, options.host, options.host_links)
    except InputError as error:
        raise InputError(error.cause, error.fix, options.file) from None


def _with_widths(graphs: Mapping[str, Graph], array: ArrayOptions) -> dict[str, Graph]:
    ports = array.port_bits
    known = dict.fromkeys(name for graph in graphs.values() for name in site_port_names(graph))
    check_port_names(ports, list(known))
    return {name: with_widths(graph, array.link_width, ports) for name, graph in graphs.items()}
