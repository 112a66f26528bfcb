"""The bits that a config means by `d`, `d[7:4]`, `d[1]`, `d[0 +: 4]` or `bus.valid`."""

import re

from diogenes.common.errors import InputError, suggest
from diogenes.pe.module import PEModule, PEPin, PinBit, Shape

_STEP = re.compile(r"\.(\w+)|\[(-?\d{1,9})(?:([+-]?:)(-?\d{1,9}))?\]")


def selected_bits(module: PEModule, text: str, directions: tuple[str, ...]) -> tuple[PinBit, ...]:
    """Lowest first. An interface stands for those of its signals that have the right direction."""
    wanted = "".join(text.split())
    paths = {pin.path.replace("\\", "").replace(" ", ""): pin for pin in module.pins.values()}
    for path, pin in paths.items():
        if wanted == path or wanted.startswith((f"{path}[", f"{path}.")):
            _check_direction(pin, directions)
            return tuple(PinBit(pin.name, bit) for bit in _within(pin, wanted[len(path) :], text))
    inside = [pin for path, pin in paths.items() if path.startswith((f"{wanted}[", f"{wanted}."))]
    if not inside:
        raise InputError(f"the PE has no port {text!r}", suggest(wanted, paths))
    matching = [pin for pin in inside if pin.direction in directions]
    _check_direction((matching or inside)[0], directions)
    return tuple(bit for pin in reversed(matching) for bit in pin.bits)


def _check_direction(pin: PEPin, directions: tuple[str, ...]) -> None:
    if pin.direction not in directions:
        cause = f"{pin.path!r} is an {pin.direction}, but the config uses it as an {directions[0]}"
        raise InputError(cause, "tx is what the PE sends, and rx what it receives", *pin.place)


def _within(pin: PEPin, steps: str, text: str) -> list[int]:
    shapes = [pin.shape]
    while steps:
        step = _STEP.match(steps)
        if not step or len(shapes) > 1:
            fix = "write d[3], d[7:4], d[0 +: 4] or d.field, with plain numbers"
            raise InputError(f"{text!r} is not a slice of {pin.path!r}", fix, *pin.place)
        shapes, steps = _parts(shapes[0], step), steps[step.end() :]
        if not shapes:
            fix = "use the names and the range, in its direction, that the module declares"
            raise InputError(f"{pin.path!r} has no part {text!r}", fix, *pin.place)
    return sorted(bit for shape in shapes for bit in shape.bits)


def _parts(shape: Shape, step: re.Match[str]) -> list[Shape]:
    field, first, sign, second = step.groups()
    keys = list(shape.parts)
    if not sign:
        key = field or int(first)
        return [shape.parts[key]] if key in shape.parts else []
    left, right = int(first), int(second)
    if sign != ":":
        if right < 1:
            return []
        right = left + (right - 1) * (1 if sign == "+:" else -1)
    if left not in shape.parts or right not in shape.parts:
        return []
    ends = [keys.index(left), keys.index(right)]
    start, stop = ends if sign == ":" else sorted(ends)
    return [shape.parts[key] for key in keys[start : stop + 1]]
