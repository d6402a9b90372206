"""Models of each shape, at any size."""

from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search.decomposition.incidence import Incidence
from gdpcli.search.decomposition.structure import find_structure
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from tests.search.long_solves import ROOT

TWO_STAGE, DISPATCH = ROOT / "problems/two_stage_design.yaml", ROOT / "problems/week_of_dispatch.yaml"


def units(count, *constraints, **sections):
    """Each makes x at a concave cost, or is off."""
    on = {"cost": "2 + (1 + sin(i)/3)*x[i]^0.7", "constraints": ["x[i] >= 1"]}
    return {
        "sets": {"I": f"1..{count}"},
        "variables": {"x[i in I]": [0, 5], **sections.pop("variables", {})},
        "minimize": "0",
        "constraints": dict(constraints),
        "disjunctions": {"unit[i in I]": {"terms": {"on": on, "not on": ["x[i] == 0"]}}},
    } | sections


def scenarios(count, *constraints):
    limits = ("limit[i in I]", "x[i] <= size"), ("need[i in I]", "x[i] + short[i] >= 2.5 + 2*cos(i)")
    variables = {"size": [0, 5], "short[i in I]": [0, 9]}
    cost = f"{count / 4}*size + 3*sum(short[i] for i in I)"
    return units(count, *limits, *constraints, variables=variables, minimize=cost)


def store(count, *constraints, is_cyclic=False):
    before = f"level[{count} if i == 1 else i - 1]" if is_cyclic else "(0 if i == 1 else level[i - 1])"
    balance = "store[i in I]", f"level[i] == 0.9*{before} + x[i] - 1.5 - cos(i)"
    return units(count, balance, *constraints, variables={"level[i in I]": [0, 6]})


def grid(side):
    """Each site serves the customers at its corners, on a torus."""
    count = side * side
    steps = 0, 1, side, side + 1
    variables = {"ship[i in I, k in 0..3]": [0, 2]}
    made = "made[i in I]", "x[i] >= sum(ship[i, k] for k in 0..3)"
    sources = " + ".join(
        f"ship[1 + (i + {n}) - {count}*floor((i + {n})/{count}), {k}]" for k, n in enumerate(steps)
    )
    cost = "sum((1 + cos(i*k))*ship[i, k] for i in I for k in 0..3)"
    return units(
        count, made, ("serve[i in I]", f"{sources} == 1 + sin(i)/2"), variables=variables, minimize=cost
    )


def structure_of(source, **overrides):
    model = read_problem(source, overrides=overrides).model
    return find_structure(Incidence(prepare_model(Run(model, Options(), Limits())).bounder))
