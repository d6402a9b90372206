"""Takes a common factor out of many products that nothing else uses, which leaves one product."""

from collections import defaultdict

from gdpcli.exact.rationals import UNIT
from gdpcli.lifting.forms import Form, combine, plus
from gdpcli.lifting.presolve.nonlinear.quadratics import factors_of
from gdpcli.lifting.presolve.step import Step
from gdpcli.lifting.program import Argument, Row

MANY_PRODUCTS = 12  # fewer relax better one by one, and cost the LP little


class Factoring(Step):
    is_nonlinear = True

    def rewrite_row(self, form: Form, row: Row) -> Form:
        work, algebra = self.work, self.work.algebra
        if len(form) < MANY_PRODUCTS or not work.builder.is_nonlinear:
            return form
        shared = work.shared_images(row)
        groups: dict[Argument, dict[int, Argument]] = defaultdict(dict)
        for column in (column for column in form if column not in shared):
            if (
                (pair := factors_of(algebra, column))
                and pair[0].column != pair[1].column
                and not self.is_exact(pair)
            ):
                groups[pair[0]][column], groups[pair[1]][column] = pair[1], pair[0]
        for common, group in sorted(groups.items(), key=lambda item: -len(item[1])):
            terms = {column: form[column] for column in group if column in form}
            if len(terms) >= MANY_PRODUCTS:
                rest = combine((a, group[column].form()) for column, a in terms.items())
                form = plus(plus(form, terms, -UNIT), algebra.multiply(common.form(), rest))
        return form

    def is_exact(self, pair: tuple[Argument, Argument]) -> bool:
        """A product of binaries is kept: its planes are exact at whole values, and cuts build on it."""
        columns = (self.work.builder.columns[factor.column] for factor in pair)
        return all(column.integer and column.upper - column.lower == 1 for column in columns)
