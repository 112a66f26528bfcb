"""Keeping users' text from becoming Verilog."""

import json
import re
from functools import lru_cache


@lru_cache(maxsize=4096)
def is_identifier(name: str) -> bool:
    """Whether this is a plain identifier, and no keyword of Verilog or SystemVerilog."""
    from pyslang.syntax import SyntaxTree

    return bool(re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,99}", name)) and not any(
        problem.isError()
        for problem in SyntaxTree.fromText(f"module {name}; endmodule").diagnostics
    )


def escaped(name: str) -> str:
    """A name from the user's Verilog, as Verilog of any age can write it."""
    return name if is_identifier(name) else f"\\{name} "


def comment(text: str) -> str:
    """Text for the middle of a `//` comment: one line of ASCII that no tool takes for an order."""
    if re.fullmatch(r"\w+", text, re.ASCII) and "translate_" not in text:
        return text
    return re.sub(r"[*`]|(?<=translate)_", lambda sign: f"\\u{ord(sign[0]):04x}", json.dumps(text))
