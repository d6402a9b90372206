"""The machines, strips and lattices that are found in a model, and what they prove at once."""

import math
from itertools import combinations

import pytest

from gdpcli.bounding.learning.engine import Engine
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from tests.lifting.support import model_of

TIMES = 2, 3, 5, 7
PAIRS = list(combinations(range(4), 2))


def engine_of(document):
    engine = Engine(prepare_model(Run(model_of(document), Options(), Limits())).bounder)
    engine.solver.restart()
    return engine


def schedule(terms, times=TIMES, more=(), **variables):
    return {
        "variables": {f"s{j}": [0, 50] for j in range(4)} | {"span": [0, 50]} | variables,
        "minimize": "span",
        "constraints": [*(f"s{j} + {times[j]} <= span" for j in range(4)), *more],
        "disjunctions": {f"d{i}{j}": {"terms": terms(i, j)} for i, j in PAIRS if terms(i, j)},
    }


def either(times=TIMES, changeover=lambda j: 0):
    def before(i, j):
        return [f"s{i} + {times[i]} + {changeover(j)} <= s{j}"]

    return lambda i, j: {f"a{i}{j}": before(i, j), f"b{i}{j}": before(j, i)}


def sizes(engine):
    return [[task.size for task in resource.tasks] for resource in engine.resources]


def test_a_clique_of_orderings_is_a_machine_whose_load_bounds_the_makespan():
    engine = engine_of(schedule(either()))
    assert sizes(engine) == [list(TIMES)]
    assert engine.bound() == 17


def test_big_m_rows_are_a_machine_too():
    rows = [f"s{i} + {TIMES[i]} <= s{j} + 60*y{i}{j}" for i, j in PAIRS]
    rows += [f"s{j} + {TIMES[j]} <= s{i} + 60*(1 - y{i}{j})" for i, j in PAIRS]
    document = schedule(lambda i, j: None, more=rows, **{f"y{i}{j}": {"type": "binary"} for i, j in PAIRS})
    del document["disjunctions"]
    assert engine_of(document).bound() == 17


def test_a_precedence_stands_for_a_pair():
    terms = either()
    document = schedule(lambda i, j: (i, j) != (0, 1) and terms(i, j), more=["s0 + 2 <= s1"])
    assert sizes(engine_of(document)) == [list(TIMES)]


def test_the_changeover_into_a_task_is_part_of_it():
    engine = engine_of(schedule(either(changeover=lambda j: 4 * (j == 3))))
    assert sizes(engine) == [[2, 3, 5, 11]]


def test_decimal_times_put_the_objective_on_their_lattice():
    times = 0.25, 0.5, 0.75, 1.25
    engine = engine_of(schedule(either(times), times))
    assert engine.encoding.objective.unit == 0.25
    assert engine.objective_at(engine.limit_below(3.0)) == 2.75


@pytest.mark.parametrize("row", ["s0 + s1 + s2 <= 40", "s0 <= 2*s1 + 9", "s0*s1 <= 90"])
def test_a_row_that_is_no_difference_leaves_no_lattice(row):
    assert not engine_of(schedule(either(), more=[row])).encoding.steps


def test_tasks_that_may_go_to_either_unit_are_optional_on_both():
    def terms(i, j):
        return either()(i, j) | {f"c{i}{j}": [f"on{i} + on{j} <= 1", f"off{i} + off{j} <= 1"]}

    document = schedule(terms)
    document["disjunctions"] |= {f"unit{j}": {"terms": {f"on{j}": [], f"off{j}": []}} for j in range(4)}
    document["constraints"].append("on0 + on3 <= 1")
    resources = engine_of(document).resources
    assert [[bool(task.presence) for task in each.tasks] for each in resources] == [[True] * 4] * 2


def test_rectangles_are_a_strip_in_which_two_tall_ones_fill_the_height():
    def terms(i, j):
        return either()(i, j) | {f"u{i}{j}": [f"y{i} + 4 <= y{j}"], f"v{i}{j}": [f"y{j} + 4 <= y{i}"]}

    engine = engine_of(schedule(terms, **{f"y{j}": [0, 7] for j in range(4)}))
    assert [(each.is_machine, each.capacity) for each in engine.resources] == [(False, 11)]
    assert engine.bound() == math.ceil(sum(TIMES) / 2)


def test_a_term_that_logic_forbids_says_nothing_of_its_row():
    document = {
        "variables": {"x": [0, 50], "y": [0, 50]},
        "minimize": "x + y",
        "disjunctions": {"d": {"terms": {"A": ["x + y <= 30"], "B": ["x >= 20"], "C": ["y >= 25"]}}},
        "logic": ["not A"],
    }
    assert engine_of(document).bound() <= 20


def test_rectangles_that_share_a_variable_across_are_no_strip():
    def terms(i, j):
        a, b = (f"y{min(k, 2)}" for k in (i, j))
        across = {f"u{i}{j}": [f"{a} + 4 <= {b}"], f"v{i}{j}": [f"{b} + 4 <= {a}"]}
        return either()(i, j) | (across if a != b else {})

    engine = engine_of(schedule(terms, **{f"y{j}": [0, 7] for j in range(3)}))
    starts = [{task.start for task in each.tasks} for each in engine.resources]
    assert all(len(each) < 4 for each in starts)
    assert engine.bound() <= 12


def test_a_size_that_grows_with_its_own_start_counts_once():
    def terms(i, j):
        return {f"a{i}{j}": [f"1.5*s{i} + 2 <= s{j}"], f"b{i}{j}": [f"1.5*s{j} + 2 <= s{i}"]}

    document = schedule(terms, times=(2, 2, 2, 2), **{f"s{j}": [4, 50] for j in range(4)})
    assert engine_of(document).bound() <= 25  # starts at 4, 8, 14 and 23
