"""What the config asks of the patterns, bit by bit, and the wires that give it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from diogenes.common.errors import InputError, blaming
from diogenes.common.text import read_text
from diogenes.dft.bist.patterns import CERTAIN, EVEN, PatternSource, PatternWire
from diogenes.dft.bist.subject import Subject
from diogenes.dft.options import DftOptions
from diogenes.pe.bind import constant_value
from diogenes.pe.module import PinBit
from diogenes.pe.select import selected_bits

RARE = 16
_ACTIVE = CERTAIN - 4
_MOST_VECTOR_BITS = 1 << 20


@dataclass(frozen=True)
class Wishes:
    """`columns` has the place of each input bit in a row of `vectors`."""

    weights: Mapping[PinBit, int]
    columns: Mapping[PinBit, int]
    vectors: Sequence[Sequence[int]]
    resets: Mapping[PinBit, int]
    masked: frozenset[PinBit]


def read_wishes(options: DftOptions, subject: Subject) -> Wishes:
    weights, given = dict[PinBit, int](), set[PinBit]()

    def inputs(text: str) -> tuple[PinBit, ...]:
        bits = selected_bits(subject.module, text, ("input",))
        if not given.isdisjoint(bits):
            raise InputError(f"`test` sets {text!r} twice", "hold it, weight it or give vectors")
        if set(bits).isdisjoint(subject.driven):
            cause = f"{text!r} is a clock, or has the same constant in every PE"
            raise InputError(cause, "leave it out, as the test does not drive it")
        given.update(bits)
        return bits

    for text, value in options.hold.items():
        with blaming("test", "hold", text):
            bits = inputs(text)
            number = constant_value(value, text, len(bits))
        weights |= {bit: CERTAIN * (number >> place & 1) for place, bit in enumerate(bits)}
    for text, chance in options.weights.items():
        weight = min(max(round(chance * CERTAIN), chance > 0), CERTAIN - (chance < 1))
        with blaming("test", "weights", text):
            weights |= dict.fromkeys(inputs(text), weight)
    columns: list[tuple[PinBit, ...]] = []
    vectors = []
    for line, cells in _table(options.vectors) if options.vectors else ():
        try:
            if columns:
                vectors.append(_vector(cells, columns))
            else:
                columns = list(map(inputs, cells))
        except InputError as error:
            raise InputError(error.cause, error.fix, options.vectors, line) from None
    if options.vectors and not 0 < sum(map(len, vectors)) <= _MOST_VECTOR_BITS:
        fix = f"name the inputs on the first line, and give up to {_MOST_VECTOR_BITS:,} bits below"
        raise InputError("it has no vectors, or too many for a ROM", fix, options.vectors)
    with blaming("test", "mask"):
        masked = [
            b for text in options.mask for b in selected_bits(subject.module, text, ("output",))
        ]
    places = {bit: place for place, bit in enumerate(bit for bits in columns for bit in bits)}
    return Wishes(weights, places, vectors, _resets(options, subject), frozenset(masked))


def pattern_source(subject: Subject, wishes: Wishes, pool: int, seed: int) -> PatternSource:
    """Plain bits of wider pins share `pool` wires, in a new order each time round."""
    numbers: dict[object, int] = {}
    wires, feeds, pooled = list[PatternWire](), {}, 0
    for bit in sorted(subject.driven, key=subject.shared.__contains__):
        wire, key = _wire(bit, subject, wishes), object()
        is_local = bit not in subject.shared
        if wire == PatternWire() and is_local and subject.module.pins[bit.pin].width > 1:
            turn, place = divmod(pooled, pool)
            key, pooled = (place * (2 * turn + 1) + turn * (turn + 9) // 2) % pool, pooled + 1
        elif wire in (PatternWire(0), PatternWire(CERTAIN)):
            key = wire
        feeds[bit] = numbers.setdefault(key, len(numbers))
        wires += [wire] * (len(numbers) - len(wires))
    local = max((wire + 1 for bit, wire in feeds.items() if bit not in subject.shared), default=0)
    feeds = {bit: feeds[bit] for bit in subject.driven}
    return PatternSource(wires, local, feeds, wishes.vectors, seed)


def _wire(bit: PinBit, subject: Subject, wishes: Wishes) -> PatternWire:
    reset = wishes.resets.get(bit)
    if bit in wishes.columns:
        return PatternWire(column=wishes.columns[bit], reset=reset)
    if bit in wishes.weights:
        return PatternWire(wishes.weights[bit], reset=reset)
    if wishes.vectors and (reset is not None or bit in subject.active):
        return PatternWire(
            CERTAIN * (not reset), reset=reset
        )  # nothing interrupts the user's program
    if reset is not None:
        return PatternWire(RARE if reset else CERTAIN - RARE, reset=reset, rests=True)
    return PatternWire(_ACTIVE if bit in subject.active else EVEN)


def _resets(options: DftOptions, subject: Subject) -> Mapping[PinBit, int]:
    if options.reset is None:
        return subject.resets
    if not subject.resets:
        with blaming("test", "reset"):
            raise InputError("no input of the PE is known as its reset", "name it in pe.reset")
    return dict.fromkeys(subject.resets, int(options.reset == "high"))


def _table(path: Path) -> list[tuple[int, list[str]]]:
    """Each line that has cells, with its number."""
    lines = (re.split("#|//", line)[0] for line in read_text(path).splitlines())
    rows = enumerate((re.findall(r'[^\s,;"]+', line) for line in lines), start=1)
    return [(number, cells) for number, cells in rows if cells]


def _vector(cells: Sequence[str], columns: Sequence[Sequence[PinBit]]) -> list[int]:
    if len(cells) != len(columns):
        cause = f"this line has {len(cells)} value(s) for {len(columns)} input(s)"
        raise InputError(cause, "give one value for each")
    return [
        constant_value(cell, bits[0].pin, len(bits)) >> place & 1
        for cell, bits in zip(cells, columns, strict=True)
        for place in range(len(bits))
    ]
