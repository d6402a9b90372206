"""A program's rows as a MILP without copies of columns. It serves heuristics, so nothing is rounded outward.

A term's row gets a big-M from the boxes of the other terms. That alone would lose a balance which each term
states in its own way, such as ``level = before + inflow`` while a tank is filled, and ``level = before -
outflow`` while it is drawn. Those are added up to one row, as the hull would have them.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from gdpcli.lifting.lifted import Lifted
from gdpcli.lp.milp import Constraint, Terms

FEW_TERMS = 8  # with more, an M for each other term makes the rows too long
FIXED = 1e-9  # the width of a column that a term leaves no room


def terms_of(lifted: Lifted, row: int) -> Terms:
    places = slice(lifted.row_start[row], lifted.row_start[row + 1])
    return dict(zip(lifted.row_column[places], lifted.row_value[places], strict=True))


class Compact:
    """`lower` and `upper` are those of a box's entries."""

    def __init__(self, lifted: Lifted, lower: Sequence[float], upper: Sequence[float]) -> None:
        self.lifted, self.lower, self.upper = lifted, lower, upper

    def rows(self) -> Iterator[Constraint]:
        lifted = self.lifted
        for scope in range(lifted.scopes):
            if self.lower[lifted.indicator[scope]] > 0.5:
                yield from self.rows_of(scope)
        for choice in range(lifted.choices):
            terms = self.open_terms(choice)
            rows = {term: self.rows_of(term) for term in terms}
            if terms and self.is_simple(choice):
                yield from self.take_balances(choice, rows)
            for term in terms:
                for row in rows[term]:
                    yield from self.conditional(row, term)

    def rows_of(self, scope: int) -> list[Constraint]:
        lifted = self.lifted
        rows = range(max(1, lifted.first_row[scope]), lifted.first_row[scope + 1])
        return [
            Constraint(terms_of(lifted, k), lifted.row_lower[k], lifted.row_upper[k])
            for k in rows
            if not lifted.is_implied[k]
        ]

    def open_terms(self, choice: int) -> list[int]:
        lifted = self.lifted
        terms = lifted.terms[lifted.term_start[choice] : lifted.term_start[choice + 1]]
        return [t for t in terms if self.lower[lifted.indicator[t]] < self.upper[lifted.indicator[t]]]

    def is_simple(self, choice: int) -> bool:
        """Whether it has few terms, of which one must be selected."""
        lifted = self.lifted
        is_short = lifted.term_start[choice + 1] - lifted.term_start[choice] <= FEW_TERMS
        return is_short and self.lower[lifted.indicator[lifted.choice_parent[choice]]] > 0.5

    def bounds(self, column: int, scope: int) -> tuple[float, float]:
        entry = self.lifted.entry(column, scope)
        return max(self.lower[entry], self.lower[column]), min(self.upper[entry], self.upper[column])

    def is_fixed(self, column: int, scope: int) -> bool:
        lower, upper = self.bounds(column, scope)
        return upper - lower <= FIXED

    def fixed_columns(self, term: int) -> set[int]:
        lifted, choice = self.lifted, self.lifted.choice_of[term]
        support = lifted.support[lifted.support_start[choice] : lifted.support_start[choice + 1]]
        return {j for j in support if self.is_fixed(j, term)}

    def idle_indicators(self) -> set[int]:
        """Those of the terms that fix all that a sibling does and more, as a closed pipe does."""
        found = set[int]()
        for choice in filter(self.is_simple, range(self.lifted.choices)):
            fixed = {term: self.fixed_columns(term) for term in self.open_terms(choice)}
            idle = (term for term, own in fixed.items() if any(own > other for other in fixed.values()))
            found.update(self.lifted.indicator[term] for term in idle)
        return found

    def most(self, terms: Terms, scope: int) -> float:
        return sum(a * self.bounds(j, scope)[a > 0] for j, a in terms.items() if a)

    def conditional(self, row: Constraint, term: int) -> Iterator[Constraint]:
        """The big-M rows of an open term's row. One that has no finite M is left out."""
        indicator, choice = self.lifted.indicator, self.lifted.choice_of[term]
        for terms, limit in ((row.terms, row.upper), ({j: -a for j, a in row.terms.items()}, -row.lower)):
            if not (most := self.most(terms, 0)) > limit:
                continue
            if self.is_simple(choice):
                sides = {t: limit if t == term else self.most(terms, t) for t in self.open_terms(choice)}
                extra, side = [(indicator[t], -each) for t, each in sides.items()], 0.0
            else:
                extra, side = [(indicator[term], most - limit)], most
            if all(math.isfinite(a) for _, a in extra):
                yield Constraint(_total([*terms.items(), *extra]), -math.inf, side)

    def take_balances(self, choice: int, rows: dict[int, list[Constraint]]) -> Iterator[Constraint]:
        """Equations, one of each term, that agree on the columns which several terms leave free.

        They are removed from `rows`.
        """
        lifted = self.lifted
        support = lifted.support[lifted.support_start[choice] : lifted.support_start[choice + 1]]
        shared = {j for j in support if sum(not self.is_fixed(j, term) for term in rows) > 1}
        groups: dict[tuple[tuple[int, float], ...], dict[int, Constraint]] = defaultdict(dict)
        for term, own in rows.items():
            for row in own:
                common = sorted((j, a) for j, a in row.terms.items() if j in shared)
                is_outer = all(lifted.owner[j] != term for j in row.terms)
                if row.lower == row.upper and common and is_outer:
                    groups[tuple((j, a / common[0][1]) for j, a in common)][term] = row
        for key, group in groups.items():
            if len(group) == len(rows):
                parts = {t: self.own_part(row, t, shared, row.terms[key[0][0]]) for t, row in group.items()}
                yield Constraint(_total([*key, *(pair for own in parts.values() for pair in own)]), 0.0, 0.0)
                for term, row in group.items():
                    rows[term].remove(row)
                    yield from self.projection(dict(key), parts[term], term)

    def own_part(self, row: Constraint, term: int, shared: set[int], unit: float) -> list[tuple[int, float]]:
        """The row without its shared columns, over `unit`, as a sum that is 0 under every other term."""
        part = [(self.lifted.indicator[term], -row.lower / unit)]
        for j, a in row.terms.items():
            if j not in shared:
                part += self.at_most(j, a / unit, term)
        return part

    def at_most(self, column: int, a: float, term: int) -> list[tuple[int, float]]:
        """a times the most that a column's copy for a term can be. It is exact if the others fix it."""
        others = (t for t in self.open_terms(self.lifted.choice_of[term]) if t != term)
        return [(column, a), *((self.lifted.indicator[t], -a * self.bounds(column, t)[0]) for t in others)]

    def projection(self, shared: Terms, own: list[tuple[int, float]], term: int) -> Iterator[Constraint]:
        """What the hull says of one term's balance: ``outflow <= before``, and ``inflow <= level``."""
        flows = [a for j, a in own if not self.lifted.scope_of_indicator[j]]
        if flows:
            sign = math.copysign(1.0, flows[0])
            pairs = [(j, sign * a) for j, a in own]
            for j, a in shared.items():
                least = [(self.lifted.indicator[term], sign * a * self.bounds(j, term)[0])]
                pairs += least if sign * a > 0 else self.at_most(j, sign * a, term)
            if all(math.isfinite(a) for _, a in pairs):
                yield Constraint(_total(pairs), -math.inf, 0.0)


def _total(pairs: list[tuple[int, float]]) -> Terms:
    total: Terms = {}
    for column, a in pairs:
        total[column] = total.get(column, 0.0) + a
    return total
