# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Presolve: build a program anew, with what has been learnt about it put in.

Fixed columns become constants, selected terms join the scope around them, rejected ones vanish, and
columns that an equation defines are substituted, and the others get an origin and a unit that suit
their range. Since everything passes through the exact algebra again, a product with a constant turns
linear, large constants cancel, and expressions that have become equal merge. No feasible
point is lost but to a dual reduction, and the way back is the same substitution in `Program.variables`.
"""

import math
from collections.abc import Sequence
from functools import partial

import cython

from gdpcli.exact import functions
from gdpcli.exact.numbers import Ball
from gdpcli.exact.rationals import UNIT, rational
from gdpcli.lifting.forms import Form
from gdpcli.lifting.presolve.aggregation import Aggregation
from gdpcli.lifting.presolve.elimination import Elimination
from gdpcli.lifting.presolve.fixing import Fixing
from gdpcli.lifting.presolve.hoisting import Hoisting
from gdpcli.lifting.presolve.linear.coefficients import CoefficientTightening
from gdpcli.lifting.presolve.linear.dominated_columns import DominatedColumns
from gdpcli.lifting.presolve.linear.dual import add_transfer
from gdpcli.lifting.presolve.linear.dual_fixing import DualFixing
from gdpcli.lifting.presolve.linear.equivalences import Equivalences
from gdpcli.lifting.presolve.linear.parallel_columns import ParallelColumns
from gdpcli.lifting.presolve.linear.parallel_rows import ParallelRows
from gdpcli.lifting.presolve.nonlinear.convexity import Convexity
from gdpcli.lifting.presolve.nonlinear.curves import Unfolding
from gdpcli.lifting.presolve.nonlinear.differences import Differences
from gdpcli.lifting.presolve.nonlinear.distribution import Distribution
from gdpcli.lifting.presolve.nonlinear.factoring import Factoring
from gdpcli.lifting.presolve.nonlinear.hyperbolas import Hyperbolas
from gdpcli.lifting.presolve.nonlinear.phasors import Phasors
from gdpcli.lifting.presolve.nonlinear.polynomials import Gathering
from gdpcli.lifting.presolve.nonlinear.quadratics import Squares
from gdpcli.lifting.presolve.nonlinear.signomials import Signomials
from gdpcli.lifting.presolve.redundancy import Redundancy
from gdpcli.lifting.presolve.semicontinuous import Semicontinuous
from gdpcli.lifting.presolve.singletons import Singletons
from gdpcli.lifting.presolve.step import Findings, Step, Workspace
from gdpcli.lifting.presolve.steps import Steps
from gdpcli.lifting.presolve.substitution import Substitution
from gdpcli.lifting.program import ROOT, Column, Operation, Origin, Program, Row
from gdpcli.lifting.scaling import Coordinates
from gdpcli.limits import Limits
from gdpcli.operators.exponential import EXP
from gdpcli.techniques import Techniques

if not cython.compiled:
    from time import perf_counter

    from gdpcli.exact.rationals import divided, less
    from gdpcli.lifting.forms import constant, is_constant, offset, plus, scaled

CHECK_SECONDS = 0.001  # between looks at the limits
STEPS: dict[str, type[Step]] = {
    "fixing": Fixing,
    "parallel-rows": ParallelRows,
    "dual-fixing": DualFixing,
    "parallel-columns": ParallelColumns,
    "dominated-columns": DominatedColumns,
    "coefficients": CoefficientTightening,
    "equivalences": Equivalences,
    "singletons": Singletons,
    "elimination": Elimination,
    "aggregation": Aggregation,
    "substitution": Substitution,
    "unfolding": Unfolding,
    "semicontinuous": Semicontinuous,
    "common-subexpressions": Hoisting,
    "distribution": Distribution,
    "phasors": Phasors,
    "polynomials": Gathering,
    "squares": Squares,
    "convexity": Convexity,
    "differences": Differences,
    "factoring": Factoring,
    "hyperbolas": Hyperbolas,
    "signomials": Signomials,
    "redundancy": Redundancy,
}


def reduce(
    program: Program,
    lower: Sequence[float],
    upper: Sequence[float],
    limits: Limits,
    techniques: Techniques,
    live: list[bool] | None = None,
    findings: Findings | None = None,
) -> Program:
    """The program within a box that propagation has found consistent. `live` is its own, if that is known."""
    with techniques["presolve"] as presolve:
        work = Workspace(program, lower, upper, live or program.live(), findings or Findings())
        reduced = _Rebuilder(work, limits, techniques).rebuild()
    presolve.successes += len(reduced.columns) + len(reduced.rows) < len(program.columns) + len(program.rows)
    return reduced


class _Rebuilder:
    def __init__(self, work: Workspace, limits: Limits, techniques: Techniques) -> None:
        self.work, self.limits, self.next_check = work, limits, 0.0
        self.old, self.builder, self.algebra = work.old, work.builder, work.algebra
        self.steps = Steps(work, [(kind, techniques[name]) for name, kind in STEPS.items()])

    def rebuild(self) -> Program:
        try:
            self.scope(ROOT)
        finally:
            self.steps.report()
        program = self.builder.program
        for index, a in self.old.objective.items() if len(self.old.objective) == 1 else ():
            # A column that stands for the objective must not keep alive what the steps have replaced.
            if index in self.work.substitutes and type(offset(program.objective)) is not Ball:
                self.work.images[index] = scaled(program.objective, 1 / a)
        program.variables = [self.work.image(form) for form in self.old.variables]
        return program

    def scope(self, home: int) -> None:
        columns = self.old.columns
        for index in self.work.columns[home]:
            if columns[index].definition is None and index not in self.work.substitutes:
                self.free(index, columns[index])
        for index in self.work.columns[home]:
            if columns[index].definition is not None:
                self.defined(index, columns[index])
        for index in self.work.substitutes if home == ROOT else ():
            self.substituted(index)
        for row in self.work.rows[home]:
            self.builder.source = row.source
            if (form := self.rewritten(row)) is not None:
                self.builder.row(form, row.lower, row.upper, row.error)
        if home == ROOT:
            self.builder.source = ("the objective", None)
            objective = self.rewritten(Row(self.old.objective, -math.inf, math.inf, ROOT))
            self.builder.program.objective = self.builder.sharpened(objective or {})
        for old in self.work.choices.get(home, ()):
            for operation in self.steps.enter_choice(old):
                self.operation(operation)
            choice = self.builder.choice()
            for term in old.terms:
                (indicator,) = self.work.images[self.old.scopes[term].indicator]
                self.builder.enter_term(choice, indicator)
                self.scope(term)
                self.builder.leave_term(choice)

    def free(self, index: int, column: Column) -> None:
        if index in self.work.fixed:
            self.work.images[index] = constant(self.work.fixed[index])
            self.restrict(index, self.work.images[index])
            return
        assert column.origin is not None
        self.builder.source = column.source
        if index in self.work.coordinates:
            self.work.images[index] = self.moved(column, self.work.coordinates[index])
        else:
            new = self.builder.free(column.floor, column.ceiling, column.origin, column.integer)
            self.builder.columns[new].start = column.start
            if index in self.work.transfers:
                add_transfer(self.builder.columns[new], self.work.transfers[index], self.old.columns)
            self.work.images[index] = self.unit_form(new)
        self.builder.know(self.work.images[index], self.work.lower[index], self.work.upper[index])

    def moved(self, column: Column, coordinates: Coordinates) -> Form:
        assert column.origin is not None
        origin, unit = coordinates
        floor, ceiling = (
            divided(less(column.floor, origin), unit),
            divided(less(column.ceiling, origin), unit),
        )
        new = self.builder.free(floor, ceiling, partial(_moved, column.origin, coordinates), column.integer)
        self.builder.columns[new].start = None if column.start is None else coordinates.of(column.start)
        return {new: unit, **constant(origin)}

    def unit_form(self, new: int) -> Form:
        """A variable that is just this column in the old program lends its form, which saves memory."""
        form = {new: UNIT}
        is_known = new <= len(self.old.variables) and self.old.variables[new - 1] == form
        return self.old.variables[new - 1] if is_known else form

    def substituted(self, index: int) -> None:
        """An operand's bounds go to the column of its sum, and not into one more row."""
        self.builder.source = self.old.columns[index].source
        form = self.work.image({index: UNIT})
        self.restrict(index, self.builder.argument(form).form() if index in self.work.operands else form)

    def defined(self, index: int, column: Column) -> None:
        self.heed_limits()
        self.builder.source = column.source
        if isinstance(column.definition, Operation):
            form = self.operation(column.definition)
        else:
            form = self.sum(column.definition or {})
        self.work.images[index] = form
        self.restrict(index, form)

    def operation(self, operation: Operation) -> Form:
        x, y = self.work.image(operation.x.form()), self.work.image(operation.y.form())
        if (form := self.steps.rewrite_operation(operation, x, y)) is not None:
            return form
        return (
            self.exponential(x) if operation.operator is EXP else self.algebra.apply(operation.operator, x, y)
        )

    def exponential(self, exponent: Form) -> Form:
        """``e^c exp(x - c)`` with values near 1, since a rate such as exp(-E/RT) drowns in any tolerance."""
        least, most = self.builder.program.interval(exponent)
        c = math.ceil(most) if -300 < most < -7 else math.floor(least) if 7 < least < 300 else 0
        if not c or is_constant(exponent):
            return self.algebra.apply(EXP, exponent)
        shifted = self.algebra.apply(EXP, plus(exponent, constant(rational(-c))))
        return scaled(shifted, functions.exp(rational(c)))

    def restrict(self, index: int, form: Form) -> None:
        column = self.old.columns[index]
        self.builder.row(form, column.floor, column.ceiling)
        if not is_constant(form):
            known = form if len(form) < 3 or column.definition is None else self.shared(form, index)
            self.builder.know(known, self.work.lower[index], self.work.upper[index])

    def shared(self, form: Form, index: int) -> Form:
        """A sum as its own column again, so that what is known of it is kept."""
        is_sum = isinstance(self.old.columns[index].definition, dict)
        return self.builder.argument(form).form() if is_sum else form

    def rewritten(self, row: Row) -> Form | None:
        self.heed_limits()
        return self.steps.rewrite_row(self.sum(row.form), row)

    def heed_limits(self) -> None:
        """Most rows take less time than a check does."""
        if perf_counter() >= self.next_check:
            self.limits.check()
            self.next_check = perf_counter() + CHECK_SECONDS

    def sum(self, old: Form) -> Form:
        return self.steps.rewrite_sum(self.work.image(old))


def _moved(origin: Origin, coordinates: Coordinates, point: Sequence[float]) -> float:
    return coordinates.of(origin(point))
