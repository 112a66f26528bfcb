"""What testers' words mean, in headings and in results."""

import re

_BAD = (
    r"fail(s|ed|ing|ures?)?|fault[sy]?|bad|dead|broken|defect(s|ive)?|reject(ed)?|errors?"
    r"|ng|nok|ko|no-?go|[✗✘❌]"
)
_GOOD = r"pass(es|ed|ing)?|good|ok(ay)?|alive|work(s|ing)|healthy|functional|usable|go|[✓✔✅]"
_NEGATION = ("not", "no", "non", "free", "without")
_FLAGS = {
    **dict.fromkeys(("1", "true", "t", "yes", "y"), True),
    **dict.fromkeys(("0", "false", "f", "no", "n"), False),
}


def words_of(heading: str) -> list[str]:
    """`SiteID`, `site_id` and `Site ID` all give site and id."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())


def says_faulty(heading: str) -> bool | None:
    """True for a heading such as `failed`, False for `passed`, None for `result` or `pass/fail`."""
    if stated := re.search(r"\b([01]) ?[=:] ?(\w+)", heading):  # as in "result (1 = pass)"
        meaning = is_failure(stated[2])
        return None if meaning is None else meaning == (stated[1] == "1")
    words = words_of(heading)
    bad, good = (any(re.fullmatch(kind, word) for word in words) for kind in (_BAD, _GOOD))
    negated = any(word in _NEGATION for word in words[:-1]) or "free" in words
    return None if bad == good else bad != negated


def is_failure(result: str) -> bool | None:
    """Whether a result such as PASS, F or dead is a failure; None if it is no such word."""
    if re.fullmatch(f"{_BAD}|f|not ok", word := result.lower().strip(".! ")):
        return True
    return False if re.fullmatch(f"{_GOOD}|p", word) else None


def flag_of(cell: str) -> bool | None:
    """The value of 1, 0, true, no and the like, which do not say what is true."""
    return _FLAGS.get(re.sub(r"(?<=\d)[.,]0+$", "", cell.lower()))
