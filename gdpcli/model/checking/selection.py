"""The terms that a point selects, all the way down the tree of scopes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gdpcli.model.checking.check import selected_terms
from gdpcli.model.problem import Disjunction, Model, Scope, Term


class Choice(NamedTuple):
    disjunction: Disjunction
    terms: list[Term]
    depth: int


def selection_at(model: Model, point: Sequence[float]) -> Iterator[Choice]:
    """Each disjunction whose scope holds, a parent before those in its terms."""
    return _choices(model.root, point, 0)


def _choices(scope: Scope, point: Sequence[float], depth: int) -> Iterator[Choice]:
    for disjunction in scope.disjunctions:
        terms = selected_terms(disjunction, point)
        yield Choice(disjunction, terms, depth)
        for term in terms:
            yield from _choices(term.scope, point, depth + 1)
