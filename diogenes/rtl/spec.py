"""The specification that the proof holds the switch to, written from the roles' contract."""

from diogenes.common.resources import Templates
from diogenes.fabric.bundle import Role
from diogenes.fabric.contract import promises
from diogenes.fabric.model import Fabric, Word


def switch_spec(fabric: Fabric) -> str:
    claims = [_equalities(fabric, role) for role in fabric.roles]
    return Templates().render("rtl/spec.v.j2", fabric=fabric, claims=claims)


def _equalities(fabric: Fabric, role: Role) -> list[tuple[Word, Word | None]]:
    """Outputs and the inputs that they equal, or None for 0. Neighbouring slots are one claim."""
    merged: list[tuple[Word, Word | None]] = []
    for target, source, bits in promises(fabric, role):
        output = _part(fabric.word(target, "out"), bits)
        origin = _part(fabric.word(source, "in"), bits) if source else None
        if merged and origin and (before := merged[-1][1]):
            longer = _joined(merged[-1][0], output), _joined(before, origin)
            if longer[0] and longer[1]:
                merged[-1] = longer[0], longer[1]
                continue
        merged.append((output, origin))
    return merged


def _part(word: Word, bits: range) -> Word:
    return Word(word.vector, word.low + bits.start, len(bits))


def _joined(low: Word, high: Word) -> Word | None:
    adjoins = (low.vector, low.low + low.width) == (high.vector, high.low)
    return low._replace(width=low.width + high.width) if adjoins else None
