"""Refusing JSON that is nested too deeply, or large and broken, before it is parsed."""

import re
from typing import Any

import numpy as np

from diogenes.common.errors import InputError
from diogenes.common.kernels import COMPILE_FROM, sized
from diogenes.common.limits import MAX_NESTING
from diogenes.common.text import line_at, too_deep

SCAN_FROM = 1 << 24  # characters; below this, parsing is quicker than loading the scanner
JSON_FIX = "check the commas, quotes and brackets, unless the file is cut short"
_ALL_BUT_MARKS = bytes(set(range(256)) - set(b'[]{}"\n'))
_VALUE, _FIRST_VALUE, _KEY, _FIRST_KEY, _COLON, _AFTER = range(6)
_QUOTE, _BACKSLASH, _COMMA, _COLON_MARK, _BLANK = b'"\\,: '
_OPEN_LIST, _CLOSE_LIST, _OPEN_OBJECT, _CLOSE_OBJECT = b"[]{}"
_IN_SCALAR = np.isin(np.arange(256), list(b"0123456789+-.eEtrufalsnNIiy"))


def check_json(text: str) -> None:
    """Raise an InputError for deep nesting, and for most faults of syntax in a large text."""
    if len(text) < SCAN_FROM:
        _check_nesting(text)
        return
    if (end := text[-4096:].rstrip()) and end[-1] not in "]}":
        raise InputError("not valid JSON: it ends early", JSON_FIX, line=line_at(text, len(text)))
    data = text.encode()
    place, depth = sized(_first_fault, COMPILE_FROM)(np.frombuffer(data, np.uint8))
    if place >= 0:
        line = data.count(b"\n", 0, place) + 1
        if depth > MAX_NESTING:
            raise too_deep(line)
        raise InputError("not valid JSON", JSON_FIX, line=line)


def _check_nesting(text: str) -> None:
    unescaped = re.sub(r"\\.", "", text).encode()
    marks = np.frombuffer(unescaped.translate(None, _ALL_BUT_MARKS), np.uint8)
    steps = np.isin(marks, list(b"[{")).astype(np.int8) - np.isin(marks, list(b"]}"))
    steps[np.logical_xor.accumulate(marks == _QUOTE)] = 0
    for place in np.flatnonzero(np.cumsum(steps, dtype=np.int32) > MAX_NESTING)[:1]:
        raise too_deep(int((marks[:place] == ord("\n")).sum()) + 1)


def _first_fault(data: Any) -> tuple[int, int]:
    """Where the syntax first fails, or -1, and the depth there. Scalars are only skimmed."""
    closers = np.zeros(MAX_NESTING + 2, np.uint8)
    depth, expected, place, size = 0, _VALUE, 0, len(data)
    while place < size:
        byte = data[place]
        place += 1
        if byte <= _BLANK:
            continue
        if byte == _COMMA and expected == _AFTER and depth:
            expected = _KEY if closers[depth] == _CLOSE_OBJECT else _VALUE
        elif _IN_SCALAR[byte] and expected <= _FIRST_VALUE:
            while place < size and _IN_SCALAR[data[place]]:
                place += 1
            expected = _AFTER
        elif byte == _QUOTE and expected <= _FIRST_KEY:
            while place < size and data[place] != _QUOTE and data[place] >= _BLANK:
                place += 2 if data[place] == _BACKSLASH else 1
            if place >= size or data[place] != _QUOTE:
                return place, depth
            place, expected = place + 1, _COLON if expected >= _KEY else _AFTER
        elif byte == _COLON_MARK and expected == _COLON:
            expected = _VALUE
        elif byte in (_OPEN_LIST, _OPEN_OBJECT) and expected <= _FIRST_VALUE:
            depth, expected = depth + 1, _FIRST_VALUE if byte == _OPEN_LIST else _FIRST_KEY
            closers[depth] = _CLOSE_LIST if byte == _OPEN_LIST else _CLOSE_OBJECT
            if depth > MAX_NESTING:
                return place, depth
        elif byte == closers[depth] and expected in (_AFTER, _FIRST_VALUE, _FIRST_KEY):
            depth, expected = depth - 1, _AFTER
        else:
            return place - 1, depth
    return (size if depth else -1), depth
