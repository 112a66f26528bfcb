"""Mermaid flowcharts. Ids name the vertices."""

import re

from diogenes.common.errors import InputError
from diogenes.common.limits import check_graph_size
from diogenes.graphs.readers.listing import Collector, Listing, numbered_lines, quoted

_TEXT = r'(?:"[^"]*"|[^"\n])*?'
_OPENINGS = ("(((", "((", "([", "[[", "[(", "{{", "[", "(", "{", ">", "@{")
_CLOSINGS = (")))", "))", "])", "]]", ")]", "}}", "]", ")", "}", "]", "}")
_SHAPE = "|".join(
    re.escape(opening) + _TEXT + re.escape(closing)
    for opening, closing in zip(_OPENINGS, _CLOSINGS, strict=True)
)
_TOKEN = re.compile(
    rf"""\s*(?: (?P<link>[<xo]?(?:-{{2,}}[->xo]|={{2,}}[=>xo]|-\.+-[>xo]?|~{{3,}})
               | <?(?:--|==|-\.)[^-=.>](?:{_TEXT})(?:-{{2,}}[->xo]|={{2,}}[=>xo]|\.-+[>xo]?))
               (?:\s*\|[^|]*\|)?
      | (?P<name>\w(?:\w|[-.](?=\w))*+)(?:\ ?(?:{_SHAPE}))?(?::::[\w-]+)?
      | (?P<mark>[&;]) | %%.* | (?P<other>\S) )""",
    re.VERBOSE,
)
_HEADER = re.compile(r"\s*(graph|flowchart)\b([ \t]+(TB|TD|BT|LR|RL)\b)?")
_OTHER = re.compile(
    r"\s*(end\s*;?\s*$|(classDef|class|style|linkStyle|click|direction)\s+\w|acc\w+:)"
)


def read_mermaid(text: str) -> Listing:
    found, groups = Collector(), dict[str, int]()
    for line, content in numbered_lines(text):
        if group := re.match(r"\s*subgraph\s+(\w*)", content):
            groups[group[1]] = line
        elif not _OTHER.match(content):
            header = None if found.index else _HEADER.match(content)
            _add_statements(found, content[header.end() if header else 0 :], line)
    for name in groups.keys() & found.index.keys():
        cause = f"a link ends at the subgraph {quoted(name)}"
        raise InputError(cause, "link vertices, not subgraphs", line=groups[name])
    return found.listing()


def _add_statements(found: Collector, content: str, line: int) -> None:
    tails, heads, before = list[str](), list[str](), ";"
    for token in _TOKEN.finditer(content.rstrip() + "\n;"):
        if token["name"] and before != "name":
            check_graph_size(0, len(tails) * len(heads))
            found.vertex(token["name"])
            heads.append(token["name"])
            for tail in tails:
                found.link(tail, token["name"])
        elif token["link"] and before == "name":
            tails, heads = [] if "~" in token["link"] else heads, []  # ~~~ only places the boxes
        elif token["mark"] == ";" and before in ("name", ";"):
            tails, heads = [], []
        elif token.lastgroup is None:
            continue
        elif token["mark"] != "&" or before != "name":
            cause = f"cannot read {quoted(content.strip())} as Mermaid"
            raise InputError(cause, "write links such as a --> b", line=line)
        before = token["mark"] or token.lastgroup or ""
