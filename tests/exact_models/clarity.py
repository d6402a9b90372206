"""Whether the contract leaves a model only one answer, so that any other is the solver's fault."""

from fractions import Fraction

from tests.exact_models import allowance, oracle
from tests.exact_models.formulas import TooManyDigitsError, formula

ENDS = ("lower", "upper")
LARGEST = 10**15
"""Beyond this, doubles soon skip integers, and a bound of 1e20 is no longer far away."""


class Clarity:
    """Judges the rewritings of one plain model, by solving that with its rows widened to match."""

    def __init__(self, plain):
        self.plain = plain
        self.harmless = {}  # margins, by row, that are known to leave the answer alone

    def admits(self, model):
        return writable(model) and objective_is_sharp(model) and self.survives(margins(model))

    def survives(self, wanted):
        if all(margin <= self.harmless.get(key, 0) for key, margin in wanted.items()):
            return True
        # The oracle tries no integer beyond its range, so the rows that stand for that must not give way.
        opened = [formula(each.name) for each in self.plain.variables if each.integer and each.below]
        if any(wanted.get(row.key, 0) >= 1 and row.left in opened for row in self.plain.rows):
            return False
        # Nor can it try all the values of a wide integer that a row no longer decides.
        is_wide = any(each.integer and each.upper - each.lower > 1000 for each in self.plain.variables)
        if is_wide and max(wanted.values()) > 10:
            return False
        point = oracle.best_point(self.plain, wanted)
        if self.plain.best is None:
            same = point is None
        else:
            same = abs(self.plain.worth(point) - self.plain.optimum) <= self.plain.gap
        if same:
            self.harmless = wanted
        return same


def writable(model):
    try:
        model.document()
    except TooManyDigitsError:
        return False
    return all(max(-each.lower, each.upper) <= LARGEST for each in model.variables)


def objective_is_sharp(model):
    return model.best is None or allowance.blur(model.objective, model.best, model) <= model.gap


def margins(model):
    """By how much each row must be missed, in the plain model's units, for the miss to be beyond dispute.

    The tolerance counts only in an infeasible model. In a feasible one the objective may not profit by it.
    """
    points = [{each.name: Fraction(getattr(each, side)) for each in model.variables} for side in ENDS]
    found = {}
    for row in model.all_rows:
        margin = 10 * max(allowance.rounding(row, point, model) for point in points)
        if model.best is None:
            margin += 2 * allowance.tolerance(row, farthest(model), model)
        found[row.key] = max(found.get(row.key, 0), margin / row.unit)
    found.pop(None, None)  # rows that only count binaries
    return found


def farthest(model):
    return {each.name: max(-each.lower, each.upper) for each in model.variables}
