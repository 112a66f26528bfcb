"""The tops in tops/, and the configs that adopt them."""

from pathlib import Path

from diogenes.verification import folder_checks

TOPS = Path(__file__).parent / "tops"


def adopting(file, array=None, **section):
    return {
        "name": "chip",
        "adopt": {"files": [str(TOPS / file)], **section},
        "array": array or {},
        "embedding": {"effort": 0},
        "layout": False,
        "netlist": False,
    }


CONFIGS = {
    # The original is called as the drop-in.
    "fir": adopting("fir.v", {"self_repair": True}, parameters={"W": 4}) | {"name": "fir"},
    "life": adopting("life.v", {"spares": 1}),
    "align": adopting("align.v", defines={"MATCH": 2}, include=[str(TOPS / "headers")]),
    "sorter": adopting("sorter.v", {"bundles": "pages", "spares": 3}),
    "cgra": adopting("cgra.v"),
    "noc": adopting("noc.sv", parameters={"N": 3, "count_t": "logic [1:0]"}),
    "lanes": adopting("lanes.v", {"spares": 0}),
    "single": adopting("lanes.v", parameters={"N": 1}),
    "ripple": adopting("ripple.v"),
}


def checked(folder, *names):
    """What each of these checks says. A check that fails raises."""
    checks = {check.name: check for check in folder_checks(folder, trials=2)}
    outcomes = [checks[name].run() for name in names]
    assert all(getattr(outcome, "status", "pass") == "pass" for outcome in outcomes), outcomes
    return [getattr(outcome, "detail", outcome) for outcome in outcomes]
