"""Formats that are recognised but not read, so that none is mistaken for an edge list."""

import re

from diogenes.common.errors import InputError

_XML = r"(?s:<.{0,2000}?)?<"
_LINE = r"(?:.*\n){0,40}?[ \t]*"  # any line near the top
_SIGNATURES = {
    "LEDA": r"LEDA\.GRAPH",
    "STG (Standard Task Graph)": r"\d+\s*\n\s*0[ \t]+0[ \t]+0\s*\n\s*1[ \t]+\d+[ \t]+1[ \t]+0\s",
    "plantri": r">>(planar|edge)_code|\d+ [a-z]{2,}(,[a-z]+){2,}\s|\d+: +1\[\d",
    "SDF3": _XML + r"sdf3\b",
    "GXL": _XML + r"gxl\b",
    "XGMML": _XML + r"graph\b[^>]*XGMML",
    "draw.io": _XML + r"(mxfile|mxGraphModel)\b",
    "SVG": _XML + r"svg\b",
    "HTML": _XML + r"(?i:(!doctype )?html|table)\b",
    "GDF": r"(?i:(node|edge)def>)",
    "TGFF": _LINE + r"@(HYPERPERIOD|TASK_GRAPH|GRAPH)\b",
    "LEMON": r"@(nodes|arcs|edges)\b",
    "UCINET DL": r"(?i:dl)(\s*\n|[ ,]+(?i:n|nr) ?=)",
    "Netdraw VNA": r"(?i:\*(node|tie) data)",
    "Tulip": r"\(tlp\b",
    "TSPLIB": _LINE + r"(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION",
    "SteinLib": r"(?i:33d32945|section (comment|graph)\s*\n)",
    "DIMACS CNF": r"(c\b.*\n\s*)*+p +w?cnf\b",
    "dreadnaut": r"n ?= ?\d+ +(\$ ?= ?\d +)?g\b",
    "digraph6": r">>digraph6<<|&[?-~]+\s*\Z",
    "PLY": r"ply\nformat",
    "STL": r"solid\b.*\n\s*facet\b",
    "PlantUML": r"@startuml",
    "Mermaid diagram other than a flowchart": r"(sequence|class|state|er)Diagram\b",
    "LaTeX": _LINE + r"\\(begin|documentclass|draw|node|graph)\b",
    "Cypher": r"(CREATE|MERGE|MATCH) *\(",
    "RDF": r"@prefix\b|<\w+://",
    "BLIF": r"\.(model|inputs)\b",
    "ISCAS bench": r"INPUT ?\(",
    "EDIF": r"\((?i:edif)\b",
    "SPICE": _LINE + r"(?i:\.(subckt|tran|end))\b",
    "Verilog": _LINE + r"(module +\w+ *[(;#]|`(timescale|include|define)\b)",
    "VHDL": r"(?i:library +\w+;|entity +\w+ +is\b)",
    "Python source": _LINE + r"(from [\w.]+ import |import \w+ as |def \w+\(|\w+\.add_edge\()"
    r"|import (os|sys|re|json|math|numpy|networkx)\b",
    "C source": _LINE + r"(#include *[<\"]|(int|void) +\w+ ?[(\[])",
    "INI or TOML": r"\[\[?[A-Za-z][\w. ]*\]\]?\n\s*[\w.-]+ *=",
    "PDF": r"%PDF-",
}
# These look like edge lists, but mean something else.
_EXTENSIONS = {"stg": "STG (Standard Task Graph)", "hgr": "hMETIS", "lgl": "LGL", "sif": "SIF"}


def refuse_foreign(head: str, extension: str) -> None:
    """`head` is the top of a file, after any comments."""
    named = (name for name, signature in _SIGNATURES.items() if re.match(signature, head[:8192]))
    if name := next(named, _EXTENSIONS.get(extension)):
        fix = "export GraphML or an edge list, or name the file's format with --format"
        raise InputError(f"this looks like {name}, which Diogenes does not read", fix)
