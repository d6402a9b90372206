"""Rows that hold whichever term is selected: the terms' own rows and bounds, with a limit for every term."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

from flint import fmpq

from gdpcheck.derivation import MOST_TERMS
from gdpcheck.intervals import ONE
from gdpcheck.program import Form
from gdpcli.certifying.propagation import Propagator
from gdpcli.certifying.writer import Writer

REACH = 60  # visits of propagation within a term, beyond those of its own rows

Reason = list[tuple[int, fmpq]]


class Disjunctions:
    def __init__(self, writer: Writer, propagator: Propagator) -> None:
        self.writer, self.propagator, program = writer, propagator, writer.program
        self.rows_of: dict[int, list[int]] = defaultdict(list)
        self.operands_of: dict[int, set[int]] = defaultdict(set)
        for k, row in enumerate(program.rows):
            self.rows_of[row.guard].append(k)
        for each in program.operations:
            self.operands_of[each.guard] |= {each.x, each.y, each.z}
        self.parents = {guard for guard, _ in program.choices}

    def open_choices(self) -> list[int]:
        writer = self.writer
        choices = enumerate(writer.program.choices)
        return [
            k
            for k, (guard, terms) in choices
            if writer.is_true(guard) and not any(map(writer.is_true, terms))
        ]

    def columns_of(self, terms: Sequence[int]) -> set[int]:
        """Those that the terms share with the scopes around them."""
        writer, program = self.writer, self.writer.program
        used = {j for term in terms for k in self.rows_of[term] for j in program.rows[k].form}
        used.update(*(self.operands_of[term] for term in terms))
        return {j for j in used if j and writer.is_true(program.owners[j])}

    def holds(self, term: int, point: Sequence[float]) -> bool:
        """Whether a point of the LP is seen to meet a term."""
        if self.operands_of[term] or term in self.parents:
            return False
        for k in self.rows_of[term]:
            terms, limit = self.writer.rows[k]
            excess = sum(a * point[j] for j, a in terms) - limit
            if (abs(excess) if self.writer.program.rows[k].is_equation else excess) > 1e-7:
                return False
        return True

    def relax(self, k: int) -> None:
        writer, first = self.writer, len(self.writer.rows)
        terms = writer.program.choices[k].terms
        forms = self.forms([term for term in terms if writer.upper[term] > 0])
        forms = dict(islice(forms.items(), MOST_TERMS // max(len(terms), 1)))
        pending = dict(writer.changed)
        writer.take("terms", k, [dict(form) for form in forms])
        for term in terms:
            writer.changed = {term: None}
            visits = REACH + 4 * (len(self.rows_of[term]) + len(self.operands_of[term]) + len(terms))
            is_possible = self.propagator.propagate(visits)
            writer.take("next", [reasons.get(term, []) for reasons in forms.values()] if is_possible else [])
        writer.changed |= pending
        self.propagator.watch(first)

    def forms(self, terms: list[int]) -> dict[tuple[tuple[int, fmpq], ...], dict[int, Reason]]:
        """Each with the row that bounds it, in those terms that have one."""
        program, shared = self.writer.program, self.columns_of(terms)
        found: dict[tuple[tuple[int, fmpq], ...], dict[int, Reason]] = {}
        for term, k in [(each, row) for each in terms for row in self.rows_of[each]]:
            form: Form = {j: a for j, a in sorted(program.rows[k].form.items()) if j}
            signs = (1, -1) if program.rows[k].is_equation else (1,)
            for sign in signs if len(form) > 1 and form.keys() <= shared else ():
                scale = sign / abs(form[min(form)])
                found.setdefault(tuple((j, scale * a) for j, a in form.items()), {})[term] = [(k, scale)]
        for j in sorted(shared):
            found |= {((j, ONE),): {}, ((j, -ONE),): {}}
        if cost := tuple((j, a) for j, a in sorted(program.rows[-1].form.items()) if j in shared):
            found.setdefault(cost, {})
        return found
