"""The search that learns, alone: its clauses hold, and it ends where enumeration does."""

from itertools import product
from random import Random

import pytest

from gdpcli.bounding.learning import solver as ends
from gdpcli.bounding.learning.engine import Engine
from gdpcli.bounding.witness import WitnessLostError
from gdpcli.lifting.lift import lift
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.presolving import open_program
from gdpcli.search.run import Run
from tests.lifting.support import BINARY, model_of, problem, whole

NAMES = "abcdef"


def engine_of(document, witness=None):
    run = Run(model_of(document), Options(), Limits(), witness=witness)
    bounder = open_program(lift(run.model, run.limits), run, watched=True, multiply=False)
    return bounder and Engine(bounder)


def minimum(engine):
    solver = engine.solver
    while solver.restart() and (end := solver.search(10**9, 1e18)) != ends.REFUTED:
        assert end in (ends.CORNER, ends.LEAF)
        best = engine.objective_at(round(solver.point[2]))
        solver.restart()
        engine.cut_off(best)
    return engine.bound()


def random_formula(random, is_linear):
    factors = [1, 1, 1] if is_linear else [1, *NAMES]
    return " + ".join(
        f"{random.randint(-6, 6)}*{name}*{random.choice(factors)}" for name in random.sample(NAMES, 4)
    )


@pytest.mark.parametrize("seed", range(60))
def test_no_clause_cuts_off_a_better_point_and_the_minimum_is_found(seed):
    random = Random(seed)
    objective, *rows = [random_formula(random, seed % 2) for _ in range(5)]
    rows = [f"{row} <= {random.randint(-6, 3)}" for row in rows]
    holds, value = (eval(f"lambda {', '.join(NAMES)}: {text}") for text in (" and ".join(rows), objective))
    points = [point for point in product(range(-1, 3), repeat=6) if holds(*point)]
    engine = engine_of(problem(objective, *rows, **dict.fromkeys(NAMES, whole(-1, 2))))
    if engine is None:
        assert not points
        return
    images = {point: engine.encoding.image(engine.bounder.program.image(point)) for point in points}

    def audit(clause):
        for point, image in images.items():
            steps = float((value(*point) - engine.encoding.objective.shift) / engine.encoding.objective.unit)
            image[2:4] = steps, -steps
            assert steps > engine.limit or not all(image[variable] >= least for variable, least in clause)

    engine.solver.audit = audit
    assert minimum(engine) == min((value(*point) for point in points), default=float("inf"))


def test_a_cycle_of_differences_is_a_conflict_however_wide_the_ranges():
    terms = {"A": ["y + 1e-3 <= z", "z + 1e-3 <= x"], "B": ["x >= 0.5"]}
    engine = engine_of(problem("B", "x + 1e-3 <= y", terms=terms, x=[0, 1e8], y=[0, 1e8], z=[0, 1e8]))
    assert minimum(engine) == 1
    assert engine.trail.work < 1e6


def test_the_witness_catches_a_false_clause():
    engine = engine_of(problem("a - b", "a + b + c <= 2", a=BINARY, b=BINARY, c=BINARY), [0.0, 1.0, 0.0])
    engine.watch(engine.bounder.witness)
    b = 2 * engine.encoding.views[2].quantity
    engine.solver.audit([(b + 1, 0)])
    with pytest.raises(WitnessLostError):
        engine.solver.audit([(b, 1)])
