"""Whether a feasible point may meet a strict condition only because some constraint is off.

With ``x >= 5``, a point at 4.9999999 is within the tolerance, and would take the branch for x < 5. Where
curves touch, as ``x*y >= 25`` and ``x + y <= 10`` do, rounding alone lets x be as far from 5.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from gdpcli.exact.numbers import may_be_zero, nearest
from gdpcli.model.checking.allowance import Allowance
from gdpcli.model.checking.check import Judge, excess_of
from gdpcli.model.checking.rounding import RoundingEvaluator
from gdpcli.model.checking.selection import selection_at
from gdpcli.model.components import components
from gdpcli.model.problem import Constraint, Model

BARELY = 1e-4
"""A constraint with less room than this share of its size is tight."""
NOISE = 1e-12
"""So is one with less than this share of the largest value, whose rounding may have given it that room."""
LEVERAGE = 1e3
"""Through linear constraints, a violation is taken to give a strict one at most this multiple as room."""


class _Tight(NamedTuple):
    row: Constraint
    excess: float
    size: float


def may_owe_a_branch(judge: Judge, point: Sequence[float]) -> bool:
    if judge.model.original is None:
        return False
    value = RoundingEvaluator(judge.model, point)
    tight = list(_tight_rows(Allowance(judge.model, value, judge.magnitudes), point))
    for group in _groups_around_strict_rows(judge.model, tight):
        exactly = [each._replace(excess=_exact_excess(each, value)) for each in group]
        worst, share = max(each.excess for each in exactly), max(x / size for _, x, size in exactly)
        if worst <= 0:
            continue
        if not judge.model.graph.is_linear([side for row, _, _ in group for side in (row.left, row.right)]):
            return True
        if any(
            row.strict and -excess <= LEVERAGE * max(worst, share * size) for row, excess, size in exactly
        ):
            return True
    return False


def _tight_rows(allowance: Allowance, point: Sequence[float]) -> Iterator[_Tight]:
    model, value = allowance.model, allowance.value
    scopes = [model.root, *(term.scope for choice in selection_at(model, point) for term in choice.terms)]
    rows = [
        row for scope in scopes for row in scope.constraints if not (row.defining and row.relation == "==")
    ]
    excesses = [excess_of(row, value(row.left) - value(row.right)) for row in rows]
    noise = NOISE * value.largest()
    for row, excess in zip(rows, excesses, strict=True):
        size = max(allowance.largest_term(row), allowance.size(row)) or 1.0
        if excess >= -BARELY * size - noise:
            yield _Tight(row, excess, size)


def _groups_around_strict_rows(model: Model, tight: list[_Tight]) -> Iterator[list[_Tight]]:
    """The tight rows that continuous variables join to each strict one."""
    if not any(each.row.strict for each in tight):
        return
    continuous = {
        number: [
            k
            for k in model.graph.variables_in((row.left, row.right))
            if model.variables[k].kind == "continuous"
        ]
        for number, (row, _, _) in enumerate(tight)
    }
    for group in components(continuous):
        if any(tight[number].row.strict for number in group):
            yield [tight[number] for number in group]


def _exact_excess(tight: _Tight, value: RoundingEvaluator) -> float:
    with suppress(ArithmeticError):
        difference = value.exact(tight.row.left) - value.exact(tight.row.right)
        return excess_of(tight.row, 0.0 if may_be_zero(difference) else nearest(difference))
    return tight.excess
