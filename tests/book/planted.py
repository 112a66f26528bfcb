"""False claims in `embedding.json`, for tests/test_planted_faults.py and test_claims.py."""

import json

QUICK = {"name": "chip", "layout": False, "netlist": False}
DESIGNS = {
    # The method greedy is far from the best, so a false claim can be beaten.
    "claims": QUICK
    | {"graph": "mesh:3x3", "embedding": {"method": "greedy", "before": [["0_0", "0_1"]]}},
}


def edited(edit):
    def plant(folder):
        edit(document := json.loads((folder / "embedding.json").read_text()))
        (folder / "embedding.json").write_text(json.dumps(document))

    return plant


def called_optimal(cost):
    def edit(document):
        document["lower_bounds"][cost], document["optimal"][cost] = document[cost], True

    return edit


def one_less(cost):
    return lambda document: document.update({cost: document[cost] - 1})


CLAIMS = {
    **{
        f"false {cost}": (one_less(cost), f"`{cost}` is")
        for cost in ("pages", "width", "cutwidth", "types", "span")
    },
    "false page_widths": (lambda d: d["page_widths"].append(1), "`page_widths` is"),
    "false roles": (lambda d: d.update(roles=1), "`roles` is 1"),
    "false area": (lambda d: d.update(area=2), "`area` is 2"),
    "a bound too high": (lambda d: d["lower_bounds"].update(pages=9), "9 on pages exceeds"),
    "a switch bound too high": (lambda d: d.update(switch_lower_bounds={"area": 999}), "exceeds"),
    "a bound that is no number": (lambda d: d["lower_bounds"].update(pages="2"), "type int"),
    "optimal with a gap": (
        lambda d: d["optimal"].update(types=True),
        "`optimal` is true for types",
    ),
    "optimal without a bound": (lambda d: d["optimal"].update(area=True), "bound is missing"),
    **{
        f"{cost} called optimal": (called_optimal(cost), "a quick search reaches")
        for cost in ("width", "types")
    },
    "a broken limit": (lambda d: d.update(max_span=1), "max_span is 1"),
    "a broken order": (lambda d: d["before"][0].reverse(), "is not before"),
    "a false kind": (lambda d: d.update(kind="queue"), "0 are allowed"),
    "a limit that is no number": (lambda d: d.update(max_pages="x"), "not of the right form"),
}
FAULTS = [(name, "claims", edited(edit), "embedding") for name, (edit, _) in CLAIMS.items()]
