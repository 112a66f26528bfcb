"""A quick pass over a large DOT file, which finds most faults long before the parser would."""

from typing import Any

import numpy as np

from diogenes.common.errors import InputError
from diogenes.common.kernels import COMPILE_FROM, kernel, sized
from diogenes.common.limits import MAX_NESTING, MAX_VERTICES, check_graph_size
from diogenes.common.text import too_deep

SCAN_FROM = 1 << 21  # characters; below this, parsing is quicker than loading the scanner
DOT_FIX = "close every bracket, and quote names that are keywords or hold punctuation"
_NAME, _KEYWORD, _LINK, _BAD, _END = range(5)  # any other token is known by its byte
_QUOTE, _BACKSLASH, _SLASH, _STAR, _HASH, _NEWLINE, _BLANK, _MINUS, _DOT = b'"\\/*#\n -.'
_LESS, _MORE, _OPEN, _CLOSE, _OPEN_LIST, _CLOSE_LIST, _EQUALS, _COLON, _PLUS = b"<>{}[]=:+"
_IN_WORD = np.array([chr(byte).isalnum() or byte == 95 or byte > 127 for byte in range(256)])
_KEYWORDS = tuple(
    int.from_bytes(word)
    for word in (b"strict", b"graph", b"digraph", b"subgraph", b"node", b"edge")
)
_TABLE_SIZE = 1 << 23  # over twice MAX_VERTICES


def _may_follow() -> Any:
    """Whether one kind of token may follow another, outside and inside a list of attributes."""
    table = np.zeros((2, 256, 256), bool)
    starts = [_NAME, _KEYWORD, *b"{};"]
    table[0, _NAME, [*starts, _LINK, *b"[=:,+"]] = True
    table[0, _KEYWORD, [*starts, _LINK, _OPEN_LIST]] = True
    table[0, _CLOSE, [*starts, _LINK, _OPEN_LIST, _END]] = True
    table[0, _CLOSE_LIST, [*starts, _OPEN_LIST]] = True
    table[0, _OPEN, starts] = table[0, ord(";"), [*starts, _END]] = True
    table[0, _LINK, [_NAME, _KEYWORD, _OPEN]] = table[0, _END, _KEYWORD] = True
    table[:, list(b"=:,+"), _NAME] = table[1, _NAME, [_NAME, *b"=,;+]"]] = True
    table[1, list(b"[,;"), _NAME] = table[1, list(b"[,;"), _CLOSE_LIST] = True
    return table


def scan_dot(text: str) -> None:
    if len(text) < SCAN_FROM:
        return
    data = text.encode()
    if b"}" not in data[-4096:] and not any(mark in data[-4096:] for mark in (b"#", b"/", b"  ")):
        place, depth, vertices = (len(data) if data[-4096:].strip() else -1), 0, 0
    else:
        scan = sized(_first_fault, COMPILE_FROM)
        place, depth, vertices = scan(np.frombuffer(data, np.uint8), _may_follow())
    check_graph_size(vertices, 0)
    if place >= 0:
        line = data.count(b"\n", 0, place) + 1
        if depth > MAX_NESTING:
            raise too_deep(line)
        found = data[place : place + 20].decode(errors="ignore").partition("\n")[0]
        cause = f"not valid DOT: {repr(found) if found else 'the end of the file'} is not expected"
        raise InputError(cause, DOT_FIX, line=line)


def _first_fault(data: Any, may_follow: Any) -> tuple[int, int, int]:
    """Where the syntax first fails, or -1; the depth there; and the vertices up to there."""
    seen = np.zeros(_TABLE_SIZE, np.int32)
    previous, place, depth, in_list, vertices, pending, has_ended = _END, 0, 0, 0, 0, -1, False
    while vertices <= MAX_VERTICES:
        start = _after_gap(data, place)
        kind, place, code = _token(data, start)
        if pending >= 0 and kind != _EQUALS and kind != _PLUS:
            vertices += _is_new(seen, pending)
        is_part = previous in (_EQUALS, _COLON, _PLUS, _KEYWORD)
        pending = code if kind == _NAME and not in_list and not is_part else -1
        is_extra = has_ended and kind not in (_END, ord(";"))
        if not may_follow[in_list, previous, kind] or is_extra or (kind == _END and depth):
            return start, depth, vertices
        depth += (kind == _OPEN) - (kind == _CLOSE)
        if kind == _END or depth > MAX_NESTING:
            return (start if depth else -1), depth, vertices
        in_list += (kind == _OPEN_LIST) - (kind == _CLOSE_LIST)
        previous, has_ended = kind, has_ended or (kind == _CLOSE and not depth)
    return -1, depth, vertices


@kernel
def _after_gap(data: Any, place: int) -> int:
    """The end of any white space and comments."""
    size = len(data)
    while place < size:
        byte = data[place]
        if byte <= _BLANK:
            place += 1
            continue
        second = data[place + 1] if byte == _SLASH and place + 1 < size else 0
        if byte == _HASH or second == _SLASH:
            while place < size and data[place] != _NEWLINE:
                place += 1
        elif second == _STAR:
            place += 3
            while place < size and not (data[place - 1] == _STAR and data[place] == _SLASH):
                place += 1
            place += 1
        else:
            break
    return place


@kernel
def _token(data: Any, start: int) -> tuple[int, int, int]:
    """The kind of token, its end, and a hash of a name."""
    size, end, code = len(data), start + 1, 0
    if start >= size:
        return _END, size, 0
    byte = data[start]
    if byte == _MINUS and end < size and data[end] in (_MINUS, _MORE):
        return _LINK, end + 1, 0
    if byte in (_QUOTE, _LESS):
        depth = 1
        while end < size and depth:
            if byte == _LESS:
                depth += (data[end] == _LESS) - (data[end] == _MORE)
            elif data[end] == _QUOTE:
                depth = 0
            end += 2 if byte == _QUOTE and data[end] == _BACKSLASH else 1
        return (_BAD, size, 0) if depth else (_NAME, end, _hash(data, start + 1, end - 1))
    if not _IN_WORD[byte] and byte != _MINUS and byte != _DOT:
        return (int(byte) if byte > _BLANK else _BAD), end, 0
    if not _IN_WORD[byte] and start and data[start - 1] < 128 and _IN_WORD[data[start - 1]]:
        return _BAD, end, 0  # Graphviz would split core-1
    while end < size and (_IN_WORD[data[end]] or (data[end] == _DOT and byte <= ord("9"))):
        end += 1
    for place in range(start, end if byte > ord("9") and end - start <= 8 else start):
        code = code << 8 | int(data[place]) | 32
    return (_KEYWORD, end, 0) if code in _KEYWORDS else (_NAME, end, _hash(data, start, end))


@kernel
def _hash(data: Any, start: int, end: int) -> int:
    code = 0
    for place in range(start, end):
        code = (code * 257 + int(data[place])) & (1 << 54) - 1
    return code


@kernel
def _is_new(seen: Any, code: int) -> int:
    """Add a name to a hash table. Names that differ in their last letter share a cache line."""
    stem = (code // 257) % 2147483647
    slot, mark = (stem * 1103515245 >> 8) + code % 257, code % 2147483629 + 1
    while seen[slot % _TABLE_SIZE] not in (0, mark):
        slot += 61
    is_new = seen[slot % _TABLE_SIZE] == 0
    seen[slot % _TABLE_SIZE] = mark
    return int(is_new)
