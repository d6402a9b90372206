"""What each of many terms has is made once, around them: a pipe's flow law and fall, for all its sizes."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from gdpcli.exact.numbers import Ball, Number
from gdpcli.exact.rationals import UNIT
from gdpcli.lifting.forms import Form, multiple, plus, variable_part
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import ROOT, Choice, Operation, Row

MANY_TERMS = 4  # with fewer, an envelope on each term's own box is worth its rows


class Hoisting(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self.sums: dict[int, dict[int, Form]] = {}
        """For each old term, those of its choice by their first columns."""

    def is_idle(self) -> bool:
        return all(len(choice.terms) < MANY_TERMS for choice in self.work.choices.get(ROOT, ()))

    def enter_choice(self, choice: Choice) -> list[Operation]:
        """Each operation is defined on all of the box, so that it restricts nothing."""
        old = self.work.old
        if choice.parent != ROOT or len(choice.terms) < MANY_TERMS:
            return []
        sums = {min(form): form for form in self.shared_sums(choice)}
        self.sums |= dict.fromkeys(choice.terms, sums)
        for form in sums.values():
            self.work.builder.argument(form)
        definitions = (old.columns[j].definition for term in choice.terms for j in self.work.columns[term])
        counts = Counter(each for each in definitions if isinstance(each, Operation))
        return [
            operation
            for operation, count in counts.items()
            if count >= len(choice.terms) and old.is_total(operation)
        ]

    def shared_sums(self, choice: Choice) -> Iterator[Form]:
        """Of columns that only an equation of each term has, always in the same proportions.

        The hull then needs copies of the sum alone.
        """
        work = self.work
        rows = [row for term in choice.terms for row in work.rows[term]]
        entries: dict[int, dict[int, Number]] = defaultdict(dict)
        for number, row in enumerate(rows):
            outer = {j: a for j, a in row.form.items() if work.homes[work.old.columns[j].scope] == ROOT}
            for column, a in variable_part(work.image(outer)).items():
                entries[column][number] = a
        operands = (
            j for term in choice.terms for k in work.columns[term] for j in work.old.columns[k].operands()
        )
        used = {column for j in operands for column in work.images[j] or ()}
        parallel: dict[tuple[Number, ...], Form] = defaultdict(dict)
        for column, along in entries.items():
            is_in_each = [rows[k].scope for k in along if rows[k].lower == rows[k].upper] == choice.terms
            if is_in_each and column not in used and Ball not in map(type, along.values()):
                first = next(iter(along.values()))
                parallel[tuple((k, a / first) for k, a in along.items())][column] = first
        return (form for form in parallel.values() if len(form) > 1)

    def rewrite_row(self, form: Form, row: Row) -> Form:
        sums = self.sums.get(row.scope)
        for shared in [sums[j] for j in form if j in sums] if sums else ():
            if factor := multiple({j: form[j] for j in shared if j in form}, shared):
                form = plus(form, plus(self.work.builder.argument(shared).form(), shared, -UNIT), factor)
        return form
