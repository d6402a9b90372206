"""The rows of a proposition allow just the assignments of its truth table."""

import itertools
import random

import pytest

from gdpcli.lifting.forms import evaluate
from gdpcli.lifting.logic import Logic
from tests.lifting.support import program_of, violation
from tests.random_models.instance import LOGIC, fold, text

NAMES = ["a", "b", "c", "d"]
ASSIGNMENTS = [dict(zip(NAMES, truths, strict=True)) for truths in itertools.product((0, 1), repeat=4)]


def proposition(rng, depth):
    if depth == 0 or (depth < 2 and rng.random() < 0.3):
        return rng.choice(NAMES)
    op = rng.choice(sorted(LOGIC))
    arity = 1 if op == "not" else rng.randint(1, 3) if op.startswith(("a", "e")) and op != "and" else 2
    count = [rng.randint(0, arity + 1)] if op in ("exactly", "atleast", "atmost") else []
    return (op, *count, *(proposition(rng, depth - 1) for _ in range(arity)))


def completions(program, assignment):
    """Each way to set the other free columns so that all rows hold, found by trying them all."""
    given = {0: 1.0}
    for (column,) in program.variables:
        name = program.columns[column].source[0]
        given |= {column: float(assignment[name])} if name in assignment else {}
    partial = [[]]
    for index in range(len(program.columns)):
        rows = [row for row in program.rows if max(row.form, default=0) == index]
        longer = ([*values, x] for values in partial for x in ([given[index]] if index in given else (0, 1)))
        partial = [v for v in longer if all(row.lower <= evaluate(row.form, v) <= row.upper for row in rows)]
    return [values for values in partial if violation(program, values) == 0]


def assert_table(formula):
    program = program_of({"booleans": NAMES, "logic": [text(formula)]})
    for assignment in ASSIGNMENTS:
        assert bool(completions(program, assignment)) == bool(fold(formula, assignment)), (
            formula,
            assignment,
        )


@pytest.mark.parametrize("depth", [1, 2, 3])
def test_rows_agree_with_truth_tables(depth):
    rng = random.Random(depth)
    for _ in range(80):
        formula = proposition(rng, depth)
        assert_table(formula)
        assert_table(("not", formula))


def test_a_clause_too_long_for_its_exceptions_agrees_with_its_table():
    pairs = [("and", a, ("not", b)) for a, b in itertools.permutations(NAMES, 2)]
    assert_table(("any", *pairs, ("all", *NAMES)))


def test_the_logic_of_a_term_holds_only_where_it_is_selected():
    rng = random.Random(4)
    for _ in range(40):
        formula = proposition(rng, 2)
        terms = {"Y": {"logic": [text(formula)]}, "N": []}
        program = program_of({"booleans": NAMES, "disjunctions": {"choice": {"terms": terms}}})
        for assignment in ASSIGNMENTS:
            assert completions(program, assignment | {"Y": 0})
            assert bool(completions(program, assignment | {"Y": 1})) == bool(fold(formula, assignment))


def test_clauses_and_counts_need_no_helpers():
    program = program_of(
        {"booleans": NAMES, "logic": ["(a and b) -> (c or not d)", "a -> atmost(1, b, c, d)"]}
    )
    assert (len(program.columns), len(program.rows)) == (1 + len(NAMES), 2)


def test_an_or_of_ands_grows_in_step_with_its_length():
    names = [f"{side}{k}" for side in "pq" for k in range(40)]
    program = program_of({"booleans": names, "logic": [" or ".join(f"(p{k} and q{k})" for k in range(40))]})
    assert len(program.rows) <= 4 * 40


@pytest.mark.parametrize("dropped", range(3))
def test_a_dropped_row_is_caught(monkeypatch, dropped):
    formula = ("<->", "a", ("and", "b", "c"))
    assert_table(formula)
    count = itertools.count()

    class Forgetful:
        def __init__(self, builder):
            self.builder = builder

        def __getattr__(self, name):
            return getattr(self.builder, name)

        def row(self, form, *sides):
            if len(form.keys() - {0}) < 2 or next(count) != dropped:
                self.builder.row(form, *sides)

    start = Logic.__init__
    monkeypatch.setattr(
        Logic, "__init__", lambda logic, graph, builder: start(logic, graph, Forgetful(builder))
    )
    with pytest.raises(AssertionError):
        assert_table(formula)
