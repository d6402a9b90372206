"""Rows that algebra gives at the root: products of rows (RLT), and equations among whole columns."""

from collections import defaultdict
from collections.abc import Iterator

from gdpcheck.intervals import ONE, is_finite
from gdpcheck.program import Form, Row, combined, minus
from gdpcli.certifying.writer import Writer

LONGEST = 50  # terms of a row that is multiplied or eliminated
MOST_ROWS = 500  # of either kind


def multiply_rows(writer: Writer) -> None:
    state, first = writer.state, len(writer.rows)
    partners: dict[int, set[int]] = defaultdict(set)
    for i, j in (pair for pair in state.products if state.product_of(*pair) > 0):
        partners[i].add(j)
        partners[j].add(i)
    for k, row in _short_rows(writer):
        for factor in _factors({j: a for j, a in row.form.items() if j}, partners):
            shifted = [
                minus({0: state.most(f)}, f) for f in (factor, minus({}, factor)) if is_finite(state.most(f))
            ]
            for each in ([factor] if row.is_equation else shifted)[: first + MOST_ROWS - len(writer.rows)]:
                writer.take("times", [(k, ONE)], each)


def _factors(form: Form, partners: dict[int, set[int]]) -> Iterator[Form]:
    """Those whose product with a form has all its columns. ``x - y`` suits ``x + y`` if both are squared."""
    yield from ({j: ONE} for j in sorted(set.intersection(*(partners[j] for j in form))))
    if len(form) == 2 and all(j in partners[j] for j in form):
        yield form | {max(form): -form[max(form)]}


def eliminate_integers(writer: Writer) -> None:
    """Gaussian elimination by unit pivots, until an equation's constant is no multiple of its divisor."""
    program, pivots = writer.program, list[tuple[int, Form, Form]]()
    for k, row in [(k, row) for k, row in _short_rows(writer) if row.is_equation][:MOST_ROWS]:
        form, multipliers = row.form, {k: ONE}
        for j, pivot, reasons in pivots if program.step_of(form) else ():
            if j in form and len(form) <= LONGEST:
                factor = -form[j] / pivot[j]
                form, multipliers = (
                    combined([(1, form), (factor, pivot)]),
                    combined([(1, multipliers), (factor, reasons)]),
                )
        if not (step := program.step_of(form)):
            continue
        if (form.get(0, 0) / step).q != 1:
            writer.take("sum", list(multipliers.items()))
            return
        pivots += [(j, form, multipliers) for j, a in form.items() if j and abs(a) == step][:1]


def _short_rows(writer: Writer) -> Iterator[tuple[int, Row]]:
    rows = enumerate(writer.state.rows[: len(writer.program.rows)])
    return (
        (k, row) for k, row in rows if writer.is_true(row.guard) and 1 < len(writer.rows[k][0]) <= LONGEST
    )
