"""The deletion filter on the LP relaxation, by warm solves. Its points show that members are needed."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from gdpcli.explaining.conflict.farkas import Relaxation
from gdpcli.explaining.conflict.parts import Parts
from gdpcli.explaining.conflict.trials import Trials
from gdpcli.limits import Stop
from gdpcli.lp.minimax import Minimax, Violation
from gdpcli.model.checking.allowance import Allowance
from gdpcli.model.checking.check import excess_of
from gdpcli.model.checking.magnitudes import Magnitudes
from gdpcli.model.checking.rounding import RoundingEvaluator
from gdpcli.model.problem import Constraint, Variable

JUDGING, JUDGING_FOR_EACH_VARIABLE = 20, 2  # the work for one member
EASE = 1.0001  # times the least amount, for the LP's error
DOMAIN = -1  # stands for the objective's domain among the members


def filtered(relaxation: Relaxation, parts: Parts, trials: Trials) -> tuple[list[int], set[int]]:
    """The members whose relaxation is still infeasible, and those of them that are proven to be needed."""
    lp, rows_of = relaxation.lp, relaxation.rows_of
    witness = Witness(parts, relaxation, trials)
    kept, proof = witness.kept, lp.solve()
    try:
        for member in rows_of:
            if member not in kept or member in witness.needed:
                continue
            trials.spend(lp.take_work())
            if (found := _without(lp, rows_of[member], proof)) and found.multipliers:
                proof, dropped = found, kept.difference(relaxation.support(found.multipliers))
                kept -= dropped
                lp.switch([row for other in dropped for row in rows_of[other]], False)
                continue
            lp.switch(rows_of[member], True)
            if found and witness.meets_all_but(member, found.values):
                witness.rotate(member)
    except Stop:
        trials.limits.check()
    return sorted(kept), witness.needed & kept


def _without(lp: Minimax, rows: range, proof: Violation | None) -> Violation | None:
    """A row first gives way by just what the proof demands, since a point that near is easy to rotate."""
    if proof and len(used := [row for row in rows if row in proof.multipliers]) == 1:
        lp.ease(used[0], EASE * proof.amount / proof.multipliers[used[0]])
        if (found := lp.solve()) and not found.multipliers:
            return found
    lp.switch(rows, False)
    return lp.solve()


class Witness:
    """A point that is judged on the members as written, and again only where a value has changed."""

    def __init__(self, parts: Parts, relaxation: Relaxation, trials: Trials) -> None:
        self.model, self.trials, self.statements = parts.model, trials, relaxation.statements
        self.magnitudes = Magnitudes(self.model.graph, self.model.variables)
        self.kept, self.needed, self.met = set(self.statements), set[int](), set[int]()
        self.scopes = {DOMAIN: parts.domain} | {member: parts.scopes[member] for member in self.kept}
        self.variables = {member: parts.variables(scope) for member, scope in self.scopes.items()}
        self.readers = defaultdict[int, list[int]](list)
        for member, variables in self.variables.items():
            for j in variables:
                self.readers[j].append(member)
        self.point = [0.0] * len(self.model.variables)
        for j in self.readers:
            self.point[j] = _nearest(self.model.variables[j], 1.0)  # where most functions are defined
        self.indices = [atom for atom in relaxation.columns if atom >= 0]
        self.columns = np.array([relaxation.columns[j] for j in self.indices], int)
        self.values = np.full(len(self.indices), np.nan)

    def meets_all_but(self, member: int, solution: Any) -> bool:
        """Move to a solution of the LP."""
        values = solution[self.columns]
        for k in np.flatnonzero(values != self.values).tolist():
            j = self.indices[k]
            self.point[j] = _nearest(self.model.variables[j], float(values[k]))
            self.met.difference_update(self.readers[j])
        self.values, allowance = values, self._allowance()
        for other in (self.kept | {DOMAIN}) - self.met - {member}:
            if not self._holds(other, allowance):
                return False
            self.met.add(other)
        return True

    def rotate(self, member: int) -> None:
        """Recursive model rotation (Belov and Marques-Silva, 2011), from a point that fails only the member.

        One variable mends it. If just one other member fails then, that is needed too, and is mended in turn.
        In a network, this spares nearly all the LPs.
        """
        self.needed.add(member)
        stack = [self._rotations(member)]
        while stack:
            if (other := next(stack[-1], None)) is None:
                stack.pop()
            else:
                self.needed.add(other)
                stack.append(self._rotations(other))

    def _rotations(self, member: int) -> Iterator[int]:
        """Each variable stays moved until the next is asked for."""
        point = self.point
        for form, side in self.statements[member].rows:
            if min(form, default=-1) < 0 or (lack := side - sum(a * point[j] for j, a in form.items())) <= 0:
                continue
            for j, a in form.items():
                readers = [each for each in self.readers[j] if each in self.kept or each == DOMAIN]
                if self.needed.issuperset(readers):
                    continue
                before, point[j] = point[j], _nearest(self.model.variables[j], point[j] + lack / a)
                allowance = self._allowance()
                if point[j] != before and self._holds(member, allowance):
                    failed = [each for each in readers if each != member and not self._holds(each, allowance)]
                    if len(failed) == 1 and failed[0] != DOMAIN and failed[0] not in self.needed:
                        yield failed[0]
                point[j] = before

    def _allowance(self) -> Allowance:
        return Allowance(self.model, RoundingEvaluator(self.model, self.point), self.magnitudes)

    def _holds(self, member: int, allowance: Allowance) -> bool:
        """False for choices and conditions, which are left to the solver."""
        self.trials.spend(JUDGING + JUDGING_FOR_EACH_VARIABLE * len(self.variables[member]))
        scope = self.scopes[member]
        if scope.disjunctions or scope.conditional:
            return False
        are_true = all(allowance.value(statement.formula) == 1 for statement in scope.logic)
        return are_true and all(self._is_tolerable(row, allowance) for row in scope.constraints)

    def _is_tolerable(self, row: Constraint, allowance: Allowance) -> bool:
        excess = excess_of(row, allowance.value(row.left) - allowance.value(row.right))
        if not excess > 0:
            return excess <= 0  # NaN is neither
        allowed = self.trials.options.feas_tol * allowance.size(row)
        return excess <= allowed or excess <= allowed + allowance.rounding(row)


def _nearest(variable: Variable, x: float) -> float:
    """The nearest value that the variable can take."""
    if variable.kind == "continuous":
        return min(max(x, variable.lower), variable.upper)
    return float(np.clip(np.rint(x), np.ceil(variable.lower), np.floor(variable.upper)))
