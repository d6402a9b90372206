"""Puts a solver together for a program, and speaks to it of objectives and columns."""

import math

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.learning.activity import Activity
from gdpcli.bounding.learning.encoding import OBJECTIVE, Encoding, Inequality, as_form
from gdpcli.bounding.learning.linear_program import LinearRelaxation
from gdpcli.bounding.learning.loads import Loads
from gdpcli.bounding.learning.operations import Operations
from gdpcli.bounding.learning.orderings import Orderings, Resource
from gdpcli.bounding.learning.resources import Resources
from gdpcli.bounding.learning.rows import Rows
from gdpcli.bounding.learning.solver import Solver
from gdpcli.bounding.learning.trail import Trail
from gdpcli.bounding.relaxation import Cut
from gdpcli.bounding.witness import TOLERANCE, Witness, WitnessLostError
from gdpcli.exact.numbers import above, below, nearest
from gdpcli.exact.rationals import binary
from gdpcli.lifting.lifted import coefficient
from gdpcli.lifting.program import ROOT

Clause = list[tuple[int, float]]
"""Literals that cannot all hold."""

WIDEST = 1e12  # between a coefficient and 1; beyond it, the tree's presolve does better


class UnsuitableError(Exception):
    """The program's numbers are beyond what the solver can hold."""


class Engine:
    """`limit` is the most that quantity 1 may be. All that the solver knows is of the points within it."""

    def __init__(self, bounder: Bounder) -> None:
        self.bounder = bounder
        self.encoding = encoding = Encoding(bounder.lifted, bounder.violations.is_plain)
        bounds = encoding.bounds()
        self.trail = Trail(bounds, [is_whole for is_whole in encoding.is_whole for _ in range(2)])
        self.rows = Rows(self.trail)
        _add_rows(self.rows, encoding.inequalities)
        quantities = range(2, len(encoding.is_whole))
        self.integers = [q for q in quantities if bounder.program.columns[encoding.column_of[q]].integer]
        operations, activity = self.operations(), Activity(self.trail, self.integers)
        relaxation = LinearRelaxation(self.rows, operations, bounder, parts := Rows(self.trail), [])
        self.solver = Solver(relaxation, Resources(self.trail, []), activity)
        if any(bounds[v] > -bounds[v + 1] for v in range(0, len(bounds), 2)):
            self.solver.forbid([])
        self.solver.restart()
        self.limit = math.inf
        self.base = b""
        self.orderings = Orderings(encoding, list(self.trail.root))
        self.resources: list[Resource] = [] if self.solver.is_refuted else self.orderings.resources()
        self.loads = Loads(encoding, self.orderings, self.resources)
        if self.resources:
            _add_rows(self.rows, self.loads.rows)
            _add_rows(parts, [part for each in self.loads.sums for part in each])
            sizes = list(map(len, self.loads.sums))
            self.solver.resources = Resources(self.trail, self.resources)
            self.solver.relaxation = LinearRelaxation(self.rows, operations, bounder, parts, sizes)

    def operations(self) -> Operations:
        lifted, views = self.bounder.lifted, self.encoding.views
        ends = ((*lifted.operand[2 * k : 2 * k + 2], lifted.result[k]) for k in range(lifted.operations))
        variables = [2 * views[column].quantity + sign for each in ends for column in each for sign in (0, 1)]
        guards = [self.encoding.guards[scope] for scope in lifted.operation_scope]
        return Operations(self.trail, lifted, variables, guards)

    def limit_below(self, objective: float) -> float:
        """A limit that leaves every point with a lower objective."""
        _, unit, shift = self.encoding.objective
        if objective == math.inf:
            return objective
        steps = (binary(objective) - shift) / unit
        return above(math.ceil(steps - 1e-9) - 1 if self.encoding.is_whole[1] else steps)

    def objective_at(self, steps: float) -> float:
        _, unit, shift = self.encoding.objective
        return below(unit * binary(steps) + shift) if math.isfinite(steps) else steps

    def cut_off(self, objective: float) -> None:
        """At level 0."""
        if (limit := self.limit_below(objective)) < self.limit:
            self.limit = limit
            self.solver.require(OBJECTIVE + 1, -limit)

    def aim_at(self, target: float) -> None:
        """Assume that quantity 1 is at most a target."""
        self.solver.assumptions.add(
            OBJECTIVE + 1, -(math.floor(target) if self.encoding.is_whole[1] else target)
        )

    def guide(self, point: list[float]) -> None:
        """From now on, decisions go towards the variables' values."""
        activity = self.solver.activity
        activity.saves_phases = False
        for quantity in range(2, len(point) // 2):
            activity.guide[quantity] = point[2 * quantity]

    def bound(self) -> float:
        """On the objective of every point, also beyond the limit."""
        beyond = self.limit + (self.encoding.is_whole[1] and abs(self.limit) < 1e15)
        return self.objective_at(
            min(math.inf if self.solver.is_refuted else self.trail.root[OBJECTIVE], beyond)
        )

    def take_up_base(self) -> None:
        """At level 0: the bounds that the tree has at its root."""
        encoding, box = self.encoding, self.bounder.box
        before, self.base = self.base, bytes(box.base_lower) + bytes(box.base_upper)
        for quantity, column in enumerate(encoding.column_of if self.base != before else ()):
            if quantity > 1 and self.bounder.lifted.owner[column] == ROOT and quantity not in encoding.loose:
                ends = encoding.range_of(
                    column, binary(box.base_lower[column]), binary(box.base_upper[column])
                )
                self.solver.require(2 * quantity, ends[0])
                self.solver.require(2 * quantity + 1, ends[1])

    def cuts(self) -> list[Cut]:
        """For the tree's LP, the loads whose quantities have the same values as their columns."""
        encoding, found = self.encoding, []
        for load in self.loads.rows:
            form = encoding.in_columns(load)
            if encoding.steps.keys().isdisjoint(form) and encoding.loose.isdisjoint(as_form(load.terms)):
                found.append(
                    Cut(tuple(form), tuple(map(coefficient, form.values())), above(load.limit), ROOT, -1)
                )
        return found

    def watch(self, witness: Witness) -> None:
        """Audit each learnt clause, for as long as the witness's image is within the limit."""
        root = self.trail.root
        image = self.encoding.image(self.bounder.program.image(witness.point))
        for variable in range(4, len(image), 2):
            if not witness.selected[self.bounder.lifted.owner[self.encoding.column_of[variable >> 1]]]:
                value = min(max(image[variable], root[variable]), -root[variable + 1])
                image[variable], image[variable + 1] = value, -value
        row = next(row for row in self.encoding.inequalities if OBJECTIVE + 1 in row.terms)
        form = as_form(row.terms)
        image[OBJECTIVE] = sum([nearest(a / -form[1]) * image[2 * q] for q, a in form.items() if q != 1])
        image[OBJECTIVE + 1] = -image[OBJECTIVE]
        self.solver.audit = lambda clause: self.audit(image, clause)

    def audit(self, image: list[float], clause: Clause) -> None:
        def holds(variable: int, value: float) -> bool:
            margin = 0 if self.trail.is_integer[variable] else 10 * TOLERANCE * max(1.0, abs(value))
            return image[variable] >= value + margin

        is_within = self.limit == math.inf or holds(OBJECTIVE + 1, -self.limit)
        if is_within and all(holds(*literal) for literal in clause):
            raise WitnessLostError(f"the learnt clause {clause} cuts off the point")


def _add_rows(rows: Rows, inequalities: list[Inequality]) -> None:
    for terms, limit, guard, is_exact in inequalities:
        for variable, a in terms.items():
            if not 1 / WIDEST <= (value := coefficient(a)) <= WIDEST:
                raise UnsuitableError
            rows.terms.add(variable, value)
        rows.finish(max(above(limit), -1e300), guard, is_exact)
    rows.index()
