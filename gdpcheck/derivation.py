"""The rules. Each step computes its own conclusion, so that no step can state a false one.

The invariant: every feasible point that meets the assumptions of the open branches lies in the box, and
meets each row whose guard is 1. If `is_empty`, there is no such point.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from flint import fmpq

from gdpcheck import operations
from gdpcheck.curves import power
from gdpcheck.intervals import (
    BOTTOM,
    LONGEST_SUM,
    ONE,
    TOP,
    ZERO,
    End,
    Infinity,
    Interval,
    at_most_sum,
    hull,
    is_finite,
    product,
    shortened,
)
from gdpcheck.program import Form, Operation, Program, Row, combined, minus

Multipliers = Sequence[tuple[int, fmpq]]
NO_ROW = Row({})
MOST_TERMS = 50_000  # that one step may make by multiplying out


class RejectedError(Exception):
    """A step does not follow."""


def _few(terms: int) -> None:
    if terms > MOST_TERMS:
        raise RejectedError("it would make too many terms")


def _short(parts: Iterable[tuple[fmpq, Form]]) -> Form:
    """As `combined`, but no proof can make the numbers ever longer."""
    total: Form = {}
    for factor, form in parts:
        for column, a in form.items():
            total[column] = value = total.get(column, ZERO) + factor * a
            if value.height_bits() > LONGEST_SUM:
                raise RejectedError("a coefficient is too long")
    return {column: a for column, a in total.items() if a}


@dataclass
class Split:
    """Each of its `cases` is a column with bounds. `box` is the hull of those that have ended."""

    cases: list[tuple[int, End, End]]
    forms: Sequence[Form]
    changes: int
    rows: int
    limits: list[list[End] | None] = field(default_factory=list)
    box: dict[int, Interval] | None = None


class Derivation:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.box: list[Interval] = [(BOTTOM, TOP)] * len(program.bounds)
        self.rows = [self.rounded(row) for row in program.rows]
        self.trail: list[tuple[int, Interval]] = []
        self.splits: list[Split] = []
        self.is_empty = False
        self.products: dict[tuple[int, int], list[Operation]] = {}
        for each in program.operations:
            if each.kind in ("product", "quotient") or each.curve is power(2 * ONE):
                x, y = sorted((each.x, each.x if each.curve else each.y))
                self.products.setdefault((x, y), []).append(each)
        for column, bounds in enumerate(program.bounds):
            self.narrow(column, *bounds)

    def narrow(self, column: int, lower: End, upper: End) -> None:
        old = self.box[column]
        if lower > old[0] or upper < old[1]:
            if self.program.is_whole[column]:
                lower = fmpq(lower.ceil()) if is_finite(lower) else lower
                upper = fmpq(upper.floor()) if is_finite(upper) else upper
            lower, upper = max(old[0], shortened(lower)), min(old[1], -shortened(-upper))
            if lower > upper or lower is TOP or upper is BOTTOM:
                self.is_empty = True
            else:
                self.trail.append((column, old))
                self.box[column] = lower, upper

    def rounded(self, row: Row) -> Row:
        if not (step := self.program.step_of(row.form)):
            return row
        constant = row.form.get(0, ZERO)
        raised = (constant / step).ceil() * step
        return row._replace(
            form={0: ONE} if row.is_equation and raised != constant else row.form | {0: raised}
        )

    def enforced(self, guard: int) -> None:
        if self.box[guard][0] < 1 and not self.is_empty:
            raise RejectedError("it uses a term that is not known to be selected")

    def most(self, form: Form) -> End:
        return -at_most_sum([-a * self.box[column][a > 0] for column, a in form.items()])

    def combination(self, multipliers: Multipliers) -> Row:
        for k, multiplier in multipliers:
            self.enforced(self.rows[k].guard)
            if multiplier < 0 and not self.rows[k].is_equation:
                raise RejectedError(f"the inequality {k} has a negative multiplier")
        form = _short((multiplier, self.rows[k].form) for k, multiplier in multipliers)
        return self.rounded(Row(form, all(self.rows[k].is_equation for k, _ in multipliers)))

    def propagate(self, form: Form) -> None:
        """From ``form <= 0``: each term is at most what the others leave when they are least."""
        ends = [(column, a, self.box[column][a < 0]) for column, a in form.items() if a]
        unbounded = [each for each in ends if type(each[2]) is Infinity]
        room = -at_most_sum([a * end for _, a, end in ends if type(end) is not Infinity])
        self.is_empty |= room < 0 and not unbounded
        for column, a, end in [] if unbounded[1:] or self.is_empty else unbounded or ends:
            bound = room / a if unbounded else end + room / a
            self.narrow(column, *((BOTTOM, bound) if a > 0 else (bound, TOP)))

    def operation(self, k: int) -> Operation:
        self.enforced(self.program.operations[k].guard)
        return self.program.operations[k]

    def bound(self) -> End:
        """Of the minimised objective."""
        if self.splits:
            raise RejectedError("a split is left open")
        return TOP if self.is_empty else self.box[self.program.objective][0]

    # The steps.

    def row(self, k: int) -> None:
        form, is_equation, guard = self.rows[k]
        self.enforced(guard)
        self.propagate(form)
        if is_equation:
            self.propagate({column: -a for column, a in form.items()})

    def sum(self, multipliers: Multipliers) -> None:
        self.propagate(self.combination(multipliers).form)

    def keep(self, multipliers: Multipliers) -> None:
        self.rows.append(self.combination(multipliers))

    def interval(self, k: int, points: Sequence[fmpq]) -> None:
        (kind, x, y, z, _, curve), box = self.operation(k), self.box
        if curve:
            for column, bounds in zip(
                (x, z), operations.of_curve(curve, box[x], box[z], points), strict=True
            ):
                self.narrow(column, *bounds)
        elif kind == "power":
            self.narrow(z, *operations.of_power(box[x], box[y]))
        else:
            self.narrow(z, *product(box[x], box[y]))
            self.narrow(x, *operations.of_factor(box[x], box[y], box[z], kind == "product"))
            self.narrow(y, *operations.of_factor(box[y], box[x], box[z], True))

    def line(self, k: int, side: int, slope: fmpq, points: Sequence[fmpq]) -> None:
        """``side*z >= slope*x + intercept``."""
        _, x, _, z, _, curve = self.operation(k)
        if curve is None:
            raise RejectedError("only a curve has lines")
        least = shortened(operations.intercept(curve, self.box[x], side, slope, points))
        parts = [(slope, {x: ONE}), (-side, {z: ONE}), (least, {0: ONE})]
        self.rows.append(Row(combined(parts)) if is_finite(least) else NO_ROW)

    def corner(self, k: int, of_x: int, of_y: int) -> None:
        """McCormick's row: ``(x - a)(y - b)`` has one sign, for lower (0) or upper (1) bounds a and b."""
        kind, x, y, z, _, _ = self.operation(k)
        if kind not in ("product", "quotient"):
            raise RejectedError("only a product has corners")
        a, b, sign = self.box[x][of_x], self.box[y][of_y], 1 if of_x == of_y else -1
        parts = [(-sign, {z: ONE}), (sign * b, {x: ONE}), (sign * a, {y: ONE}), (-sign * a * b, {0: ONE})]
        self.rows.append(Row(combined(parts)) if is_finite(a) and is_finite(b) else NO_ROW)

    def times(self, multipliers: Multipliers, factor: Form) -> None:
        """A combination times a form, with each product of two columns replaced by its operation's column."""
        form, is_equation, _ = self.combination(multipliers)
        _few(len(form) * len(factor))
        if not is_equation and self.most(minus({}, factor)) > 0:
            raise RejectedError("the factor may be negative")
        terms = _short(
            (a * b, {self.product_of(i, j): ONE}) for i, a in form.items() for j, b in factor.items()
        )
        if any(column < 0 for column in terms):
            raise RejectedError("a product has no column")
        self.rows.append(Row(terms, is_equation))

    def product_of(self, i: int, j: int) -> int:
        """A negative number for each product that has no column."""
        i, j = sorted((i, j))
        known = [each.z for each in self.products.get((i, j), ()) if self.box[each.guard][0] >= 1]
        return j if i == 0 else known[0] if known else -(i * len(self.box) + j)

    def split(self, column: int, point: fmpq) -> None:
        above = fmpq(point.floor() + 1) if self.program.is_whole[column] else point
        self.begin([(column, BOTTOM, point), (column, above, TOP)], ())

    def terms(self, k: int, forms: Sequence[Form]) -> None:
        guard, terms = self.program.choices[k]
        self.enforced(guard)
        _few(len(forms) * len(terms))
        self.begin([(term, ONE, ONE) for term in terms], forms)

    def next(self, reasons: Sequence[Multipliers]) -> None:
        """End a case, with a combination for each form that bounds it there."""
        if not self.splits or len(reasons) > len(self.splits[-1].forms):
            raise RejectedError("no split with as many forms is open")
        split = self.splits[-1]
        pairs = zip_longest(split.forms, reasons)
        excesses = (self.most(minus(form, self.combination(reason or ()).form)) for form, reason in pairs)
        limits = [-shortened(-excess) for excess in excesses]
        split.limits.append(None if self.is_empty else limits)
        if not self.is_empty:
            changed = {column: self.box[column] for column, _ in self.trail[split.changes :]}
            before = changed if split.box is None else split.box
            split.box = {j: hull(bounds, before[j]) for j, bounds in changed.items() if j in before}
        while len(self.trail) > split.changes:
            column, self.box[column] = self.trail.pop()
        del self.rows[split.rows :]
        self.is_empty = False
        if len(split.limits) < len(split.cases):
            self.narrow(*split.cases[len(split.limits)])
        else:
            self.join(self.splits.pop())

    def empty(self) -> None:
        if not self.is_empty:
            raise RejectedError("the box is not empty")

    def begin(self, cases: list[tuple[int, End, End]], forms: Sequence[Form]) -> None:
        if self.is_empty:
            raise RejectedError("an empty box is split")
        self.splits.append(Split(cases, forms, len(self.trail), len(self.rows)))
        self.narrow(*cases[0])

    def join(self, split: Split) -> None:
        """A point lies in one case, so in the cases' hull, and each form is within that case's limit."""
        self.is_empty = split.box is None
        for column, bounds in (split.box or {}).items():
            self.narrow(column, *bounds)
        live = [(case[0], limits) for case, limits in zip(split.cases, split.limits, strict=True) if limits]
        for k, form in enumerate(split.forms):
            most = max([BOTTOM, *[limits[k] for _, limits in live]])
            gains = [(most - limits[k], {term: ONE}) for term, limits in live if is_finite(most)]
            self.rows.append(
                Row(combined([(1, form), (-most, {0: ONE}), *gains])) if is_finite(most) else NO_ROW
            )
