"""The optimum by implicit enumeration of the integers, with HiGHS's simplex for the reals, and no cuts.

The models' data are small whole numbers, so an LP's vertex is recovered in fractions, and checked in them.
"""

import itertools
import math
from fractions import Fraction

import highspy
import numpy as np

from tests.exact_models.model import SIGNS, Variable
from tests.exact_models.polynomials import expanded, fixed, plus

WHOLE = 1e-7
DENOMINATOR = 10**5  # the largest of a vertex


def best_point(model):
    """None if there is none. With each variable that has a grid at one of its values, the model is linear."""
    columns = model.variables + [Variable(term.name, 0, 1, integer=True) for term in model.terms]
    cost = plus(expanded(model.objective), {(term.name,): term.cost for term in model.terms})
    rows = [(expanded(row.left - row.right), row.relation, None) for row in model.rows]
    rows += [(expanded(r.left - r.right), r.relation, t.name) for t in model.terms for r in t.rows]
    rows += [(_one_of(choice, model.parent_of(choice)), "==", None) for choice in model.choices]
    grids = {each.name: each.grid for each in columns if each.grid}
    search = Enumeration([each for each in columns if not each.grid])
    for values in itertools.product(*grids.values()):
        search.run(dict(zip(grids, values, strict=True)), cost, rows)
    point = search.exact_point()
    assert point is None or all(row.excess(point) <= 0 for row in model.enforced(point)), "an inexact vertex"
    return point


def _one_of(choice, parent):
    return {(term.name,): 1 for term in choice} | {(parent,) if parent else (): -1}


class Enumeration:
    """Depth first. A set of assignments is passed over if its LP cannot beat the best so far."""

    def __init__(self, columns):
        self.place = {each.name: k for k, each in enumerate(columns)}
        self.lower = np.array([float(each.lower) for each in columns])
        self.upper = np.array([float(each.upper) for each in columns])
        self.integers = [k for k, each in enumerate(columns) if each.integer]
        self.highs = highspy.Highs()
        for option, setting in {"output_flag": False, "presolve": "off", "solver": "simplex"}.items():
            self.highs.setOptionValue(option, setting)
        self.least, self.best, self.given = math.inf, None, {}

    def run(self, given, cost, rows):
        """With some variables at `given` values."""
        self.given = given
        self.highs.clearModel()
        costs, constant = self.linear(cost)
        self.highs.addCols(len(costs), costs, self.lower, self.upper, 0, [], [], [])
        self.highs.changeObjectiveOffset(constant)
        for polynomial, relation, term in rows:
            coefficients, constant = self.linear(polynomial)
            for sign in SIGNS[relation]:
                self.add_row(sign * coefficients, -sign * constant, term)
        self.descend(self.lower.tolist(), self.upper.tolist())

    def linear(self, polynomial):
        for name, number in self.given.items():
            polynomial = fixed(polynomial, name, number)
        coefficients = np.zeros(len(self.place))
        for monomial in polynomial.keys() - {()}:
            (name,) = monomial
            coefficients[self.place[name]] = polynomial[monomial]
        return coefficients, float(polynomial.get((), 0))

    def add_row(self, coefficients, limit, term):
        if term:
            big = max(0, np.maximum(coefficients * self.lower, coefficients * self.upper).sum() - limit)
            coefficients[self.place[term]] += big
            limit += big
        (used,) = np.nonzero(coefficients)
        self.highs.addRow(-math.inf, limit, len(used), used, coefficients[used])

    def descend(self, lower, upper):
        self.highs.run()
        status = self.highs.getModelStatus()
        assert status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible), status
        bound = self.highs.getObjectiveValue()
        if status == highspy.HighsModelStatus.kInfeasible or bound > self.least - WHOLE:
            return
        values = self.highs.getSolution().col_value
        k = max(self.integers, key=lambda k: abs(values[k] - round(values[k])))
        if abs(values[k] - round(values[k])) < WHOLE:
            self.least, self.best = bound, self.given | dict(zip(self.place, values, strict=True))
            return
        ends, below = (lower[k], upper[k]), math.floor(values[k])
        halves = [(ends[0], below), (below + 1, ends[1])]
        for half in halves if values[k] - below < 0.5 else halves[::-1]:
            lower[k], upper[k] = half
            self.highs.changeColBounds(k, *half)
            self.descend(lower, upper)
        lower[k], upper[k] = ends
        self.highs.changeColBounds(k, *ends)

    def exact_point(self):
        return self.best and {
            name: Fraction(x).limit_denominator(DENOMINATOR) for name, x in self.best.items()
        }
