"""Lists, tuples, sets, dicts and arrays as Python, NumPy and MATLAB print them. Nothing is run."""

import ast
import re
import warnings
from typing import Any

from diogenes.common.errors import InputError
from diogenes.common.limits import MAX_NESTING
from diogenes.common.text import line_at, too_deep
from diogenes.graphs.readers.listing import quoted
from diogenes.graphs.readers.values import members

MAX_LITERAL = 1 << 21  # characters; Python's syntax tree takes 200 times as many bytes
WRAPPERS = (
    r"array|matrix|tensor|list|set|frozenset|u?int\d+|float\d+|str_|\w*Edge\w*View|(Di)?Graph"
    r"|add_(weighted_)?edges_from|CouplingMap"
)
_FIX = "write one list of pairs, such as [(0, 1), (1, 2)], or a dict of neighbours"


def parse_literal(text: str) -> Any:
    """Dicts, lists and texts, as the JSON parser gives them."""
    if len(text) > MAX_LITERAL:
        cause = f"the list is longer than the limit of {MAX_LITERAL:,} characters"
        raise InputError(cause, "write it as JSON or as an edge list")
    if shortened := re.search(r"[\s,]\.\.\.[\s,\]]", text):
        fix = "write all of it, as numpy.savetxt does"
        raise InputError(
            "'...' stands for missing items", fix, line=line_at(text, shortened.end() - 1)
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(f"[{_as_python(text)}\n]", mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        line = min(getattr(error, "lineno", None) or 1, text.count("\n") + 1)
        raise InputError("these brackets do not form a list", _FIX, line=line) from None
    items = _value(tree.body, -1)
    if not isinstance(items, list):
        raise InputError("these brackets do not form a list", _FIX)
    return items[0] if len(items) == 1 and not _is_flat(items[0]) else items


def _is_flat(item: Any) -> bool:
    return isinstance(item, list) and all(isinstance(p, str) and " " not in p for p in item)


def _as_python(text: str) -> str:
    text = re.sub(r"(?m)^[ \t]*(%|//).*", "", text)
    text = re.sub(r"\A((?:\s|#.*)*+)[\w.]+ *= *", r"\1", text).rstrip().removesuffix(";")
    if not re.search("[\"']", text):
        if (
            text.count("[") == 1
            and re.search(r"[;\n]", text.strip())
            and not re.search("[({]", text)
        ):
            text = "[" + re.sub(r"(?<=[\w.]) *(?:;|(?=\n\s*[-\w]))", "],[", text) + "]"  # MATLAB
        text = re.sub(r"(?<=[\w.])(?=\s+[-\w])", ",", text)
    elif "," not in text:
        text = re.sub(r"""('[^']*'|"[^"]*")(?=\s+['"])""", r"\1,", text)
    between = r"""("(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|#.*)|([\])}]);?(?=(?:\s|#.*)*+[\[({])"""
    return re.sub(between, lambda found: found[1] or found[2] + ",", text)


def _value(node: ast.expr | None, depth: int) -> Any:
    if depth >= MAX_NESTING:
        raise too_deep(getattr(node, "lineno", None))
    match node:
        case ast.List(elts=items) | ast.Tuple(elts=items) | ast.Set(elts=items):
            return [_value(item, depth + 1) for item in items]
        case ast.Dict(keys=keys, values=values):
            names = [_value(key, depth + 1) for key in keys]
            names = [
                n if isinstance(n, str) else f"({', '.join(map(str, n or ''))})" for n in names
            ]
            return members(list(zip(names, [_value(v, depth + 1) for v in values], strict=True)))
        case ast.Constant(value=None):
            return None
        case ast.Constant(value=float(number)) if number.is_integer():
            return str(int(number))
        case ast.Constant(value=str() | int() | float() as scalar) | ast.Name(id=scalar):
            return str(scalar)
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant() as operand):
            return f"-{_value(operand, depth)}"
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name), args=[*arguments]):
            if re.fullmatch(WRAPPERS, name) and len(arguments) <= 1:
                return _value(arguments[0], depth + 1) if arguments else []
    what = quoted(type(node).__name__.lower())
    cause = f"the list holds {what}, which is not a name, a number or a list"
    raise InputError(cause, _FIX, line=getattr(node, "lineno", None))
