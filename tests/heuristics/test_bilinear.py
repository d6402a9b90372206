"""The heuristics for bilinear models, and the compact MILP that they work on."""

import math
import random

import pytest

import gdpcli
from gdpcli.heuristics.base import Context, Focus
from gdpcli.heuristics.bilinear.linearisation import Linearisation, Trust, qualities
from gdpcli.heuristics.bilinear.recursion import Recursion
from gdpcli.heuristics.bilinear.search import Alternation
from gdpcli.limits import Limits
from gdpcli.lp.milp import Constraint, Rows, SparseMilp
from gdpcli.options import Options
from gdpcli.scheduling import Effort
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from tests.lifting.support import SAMPLED, feasible_points, model_of, problem


def tanks(periods):
    """A tank that is filled from a sweet and a sour supply, or drawn for a sale that limits the sulphur."""
    dice, variables, choices, profits = random.Random(1), {}, {}, []
    for t in range(periods):
        sweet, sour, sale, level, q = (f"{name}_{t}" for name in ("sweet", "sour", "sale", "level", "q"))
        before, old = (f"level_{t - 1}", f"q_{t - 1}") if t else ("4", "2")
        variables |= {sweet: [0, 5], sour: [0, 5], sale: [0, 10], level: [0, 12], q: [1, 3]}
        mixing = f"{level}*{q} == {before}*{old} + {sweet} + 3*{sour}"
        fill = [f"{level} == {before} + {sweet} + {sour}", f"{sale} == 0", mixing]
        draw = [f"{level} == {before} - {sale}", f"{sweet} + {sour} == 0", f"{q} == {old}", f"{q} <= 1.8"]
        choices[f"mode_{t}"] = {"terms": {f"fill_{t}": fill, f"draw_{t}": draw}}
        profits.append(f"{dice.randint(6, 12)}*{sale} - 5*{sweet} - {sour}")
    return {"variables": variables, "maximize": " + ".join(profits), "disjunctions": choices}


def opened(document, **options):
    run = Run(model_of(document), Options(**options), Limits())
    top = prepare_model(run, thorough=False)
    return run, top.designs


def names(designs, columns):
    return {designs.bounder.program.columns[j].source[0].split("_")[0] for j in columns}


@pytest.mark.parametrize("name", ["integers", "nested", "domains", "on and off", "inclusive", "regrouped"])
def test_the_compact_milp_keeps_the_design_of_every_point(name):
    run, designs = opened(SAMPLED[name])
    model = Linearisation(designs.bounder)
    for point, objective in feasible_points(run.model, 5):
        values, milp = designs.bounder.program.image(point), model.relaxed()
        milp.narrow({j: (values[j], values[j]) for j in designs.integers if math.isfinite(values[j])})
        assert milp.relax() is not None
        assert milp.objective <= objective + 1e-6


def test_the_balances_of_two_terms_become_one_row():
    """With big-M rows alone, a tank that is half filled and half drawn would sell what it never had."""
    fill, draw = ["level == before + bought", "sold == 0"], ["level == before - sold", "bought == 0"]
    columns = {name: [0, 10] for name in ("level", "before", "bought", "sold")}
    document = problem("3*bought + 3*before - 2*sold - level", terms={"A": fill, "B": draw}, **columns)
    _, designs = opened(document)
    milp = Linearisation(designs.bounder).relaxed()
    assert milp.relax() is not None
    assert milp.objective == pytest.approx(0)


def test_the_qualities_are_the_side_that_the_linear_rows_use_less():
    flows = {f"flow_{k}": [0, 9] for k in range(3)}
    objective = "q_1*flow_0 - q_1*flow_1 + q_2*flow_1 - q_2*flow_2"
    document = problem(objective, "flow_0 + 2*flow_1 + flow_2 <= 12", q_1=[1, 2], q_2=[1, 3], **flows)
    _, designs = opened(document, without=("factoring", "squares", "convexity"))
    lifted = designs.bounder.lifted
    assert names(designs, qualities(lifted)) == {"q"}
    assert names(designs, qualities(lifted, is_swapped=True)) == {"flow"}


def test_with_the_qualities_held_a_solution_is_a_point():
    run, designs = opened(tanks(4))
    search = Alternation(Context(designs, None))
    search.run(None)
    centre = designs.bounder.program.image(run.incumbent.point)
    designs.bounder.restore(designs.top)
    model = search.model
    milp = model.around(centre, Trust(0.0, frees_idle=False), 0.0)
    point = milp.solve(1e-6, 100)
    assert milp.objective <= run.incumbent.objective + 1e-6
    assert max(model.residuals(point)) < 1e-6


def test_the_alternation_reaches_the_optimum_of_a_few_periods():
    run, designs = opened(tanks(5))
    search = Alternation(Context(designs, None))
    for _ in range(12):
        search.run(None)
        search.runs += 1
    assert -run.incumbent.objective == pytest.approx(gdpcli.solve(tanks(5)).objective, rel=1e-3)


def test_the_recursion_finds_a_point_of_haverlys_pool():
    document = problem(
        "6*a + 16*b + 10*(cx + cy) - 9*(px + cx) - 15*(py + cy)",
        "a + b == px + py",
        "3*a + b == q*px + q*py",
        "q*px + 2*cx <= 2.5*(px + cx)",
        "q*py + 2*cy <= 1.5*(py + cy)",
        "px + cx <= 100",
        "py + cy <= 200",
        q=[1, 3],
        **{name: [0, 300] for name in ("a", "b", "px", "py", "cx", "cy")},
    )
    run, designs = opened(document)
    bound = designs.bounder.relax(math.inf, 0)
    Recursion(Context(designs, None)).run(Focus(designs, designs.top, bound, designs.bounder.point(), True))
    assert -400.001 <= run.incumbent.objective <= -99


@pytest.mark.parametrize("a", [math.nan, math.inf, 1e300])
def test_a_milp_with_a_number_that_highs_cannot_take_has_no_solution(a):
    milp = SparseMilp(Limits(), Effort())
    milp.add_columns({0: 1.0}, 0.0, [0.0], [1.0], [1])
    milp.add_rows(Rows([Constraint({0: a}, 0.0, 1.0)]))
    assert milp.solve(0.0, 10) is None
