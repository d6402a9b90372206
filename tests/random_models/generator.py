"""Small random disjunctive programs, the same for the same seed.

Most have a planted feasible point: each constraint that it must meet gets its right-hand side from it.
"""

import math
import random

from tests.random_models.formulas import Algebra, Atom, proposition
from tests.random_models.instance import Disjunction, Instance, Scope, Term, Variable, fold

MOST_BOOLEANS = 7
RANGES = ((0, 1), (0, 4), (0, 5), (0.5, 3), (1, 5), (-1, 1), (-2, 3), (-4, 4), (-3, 0), (-4, -1))
INTEGER_RANGES = ((0, 1), (0, 3), (0, 5), (1, 4), (-2, 2), (-3, 4))

RARE_SHAPES = range(401, 10**9, 4)
"""These seeds draw from more functions. The others keep their models, some of which tests name."""


def generate(seed):
    return _Generator(seed).instance


class _Generator:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.badly_scaled = self.chance(0.15)
        self.nonlinearity = rng.choice((0, 0.3, 0.5, 0.5, 0.7, 0.7, 0.9))
        self.instance = model = Instance(f"random_{seed}", [], [], Scope(), maximize=self.chance(0.3))
        self.ranges = {}  # by name: the lower and upper end of an atom, its scale, and whether it is whole
        self.named = 0

        atoms = [self.variable(f"x{k}", k == 0) for k in range(rng.randint(2, 5))]
        self.algebra = Algebra(rng, atoms, has_rare_shapes=seed in RARE_SHAPES)
        model.free_booleans = ["B"] * self.chance(0.2)
        for _ in range(rng.choice((0, 1, 1, 1, 1, 2, 2, 2, 3))):
            self.add_disjunction(model.root, depth=0)
        if self.chance(0.88):
            model.planted = self.anchor()
        self.fill(model.root, model.planted)
        if self.chance(0.97):
            model.objective = self.algebra.sum(self.nonlinear_count(3), partial=False)
            if model.booleans and self.chance(0.25):
                model.objective = ("+", model.objective, self.boolean_term())
        if model.planted and not self.defined_at_planted():
            model.planted = None
        if self.chance(0.2):
            self.open_a_bound()
        if self.chance(0.12):
            self.add_free_variable()

    def chance(self, probability):
        return self.rng.random() < probability

    def nonlinear_count(self, most):
        return sum(self.chance(self.nonlinearity * 0.8**k) for k in range(most))

    def variable(self, name, continuous):
        integer = not continuous and self.chance(0.25)
        lower, upper = self.rng.choice(INTEGER_RANGES if integer else RANGES)
        scale = self.rng.choice((1e-3, 1e-2, 1, 1e2, 1e4)) if self.badly_scaled and not integer else 1
        self.ranges[name] = (lower, upper, scale, integer)
        self.instance.variables.append(Variable(name, lower * scale, upper * scale, integer))
        return Atom(name if scale == 1 else ("/", name, scale), lower, upper)

    def add_disjunction(self, scope, depth):
        size = self.rng.choice((2, 2, 2, 3))
        if self.named + size > MOST_BOOLEANS:
            return
        choice = Disjunction(f"d{self.named}", [], exclusive=self.chance(0.8))
        choice.terms = [Term(f"Y{self.named + k}") for k in range(size)]
        self.named += size
        if size == 2 and choice.exclusive and self.chance(0.2):
            choice.terms[1] = Term(choice.terms[0].boolean, negated=True)
        scope.disjunctions.append(choice)
        for term in choice.terms:
            if depth < 2 and self.chance(0.15):
                self.add_disjunction(term.scope, depth + 1)

    def anchor(self):
        """A point within the bounds, with a selection of terms that the disjunctions allow."""
        point = dict.fromkeys(self.instance.booleans, 0)
        point |= {name: self.rng.randint(0, 1) for name in self.instance.free_booleans}
        for name, (lower, upper, scale, integer) in self.ranges.items():
            inside = self.rng.randint(lower, upper) if integer else round(self.rng.uniform(lower, upper), 2)
            point[name] = scale * (self.rng.choice((lower, upper)) if self.chance(0.08) else inside)
        self.select(self.instance.root, point)
        return point

    def select(self, scope, point):
        for choice in scope.disjunctions:
            count = 1 if choice.exclusive else self.rng.randint(1, len(choice.terms))
            for term in self.rng.sample(choice.terms, count):
                point[term.boolean] = int(not term.negated)
                self.select(term.scope, point)

    def fill(self, scope, anchor):
        """Give the scope and its terms their contents, which hold at the anchor if there is one."""
        is_root = scope is self.instance.root
        count = self.rng.randint(1, 3) if is_root else self.rng.choice((0, 1, 1, 1, 2, 2))
        if anchor is None:  # more and tighter constraints, so that many such models are infeasible
            count += 2
        for k in range(count):
            scope.constraints.append(self.constraint(anchor, equality=k == 0 and self.chance(0.22)))
        if self.instance.booleans and self.chance(0.45 if is_root else 0.08):
            scope.logic.append(self.logic(anchor))
        for choice in scope.disjunctions:
            for term in choice.terms:
                if self.chance(0.5):
                    term.cost = self.cost()
                self.fill(term.scope, anchor if anchor and term.holds(anchor) else self.anchor())

    def constraint(self, anchor, equality):
        while True:
            formula = self.algebra.sum(self.nonlinear_count(2), partial=self.chance(0.4))
            if equality:  # a continuous variable of its own makes the equation solvable near the anchor
                formula = ("+", formula, ("*", self.rng.choice((-1.3, 0.7)), self.continuous_atom()))
            if self.instance.booleans and self.chance(0.08):
                formula = ("+", formula, self.boolean_term())
            value = _value(formula, anchor or self.anchor())
            if abs(value) < 1e4:
                break
        factor = self.rng.choice((1e-2, 1, 1e3, 1e5)) if self.badly_scaled else 1
        if factor != 1:
            formula = ("*", factor, formula)
        if equality:
            return formula, "==", factor * value
        slack = self.rng.choice((0.01, 0.1, 0.5, 1, 2) if anchor else (-0.5, 0.01, 0.1))
        relation, side = self.rng.choice((("<=", 1), (">=", -1)))
        return formula, relation, float(f"{factor * round(value + side * slack, 2):.9g}")

    def continuous_atom(self):
        pairs = zip(self.algebra.atoms, self.instance.variables, strict=True)
        return self.rng.choice([atom.formula for atom, variable in pairs if not variable.integer])

    def boolean_term(self):
        boolean = self.rng.choice(self.instance.booleans)
        return self.algebra.scaled(("*", boolean, self.algebra.atom()) if self.chance(0.4) else boolean)

    def logic(self, anchor):
        binaries = [name for name, span in self.ranges.items() if span == (0, 1, 1, True)]
        formula = proposition(self.rng, self.instance.booleans + binaries)
        return formula if anchor is None or fold(formula, anchor) else ("not", formula)

    def cost(self):
        if self.chance(0.6):
            return self.rng.choice((-1, 0.5, 1, 2, 5))
        return self.algebra.sum(self.nonlinear_count(1), partial=False)

    def defined_at_planted(self):
        try:
            return math.isfinite(self.instance.value(self.instance.planted))
        except ArithmeticError, ValueError:
            return False

    def open_a_bound(self):
        """Take a bound away, and say it again in a way that the solver has to see through."""
        variable, root = self.rng.choice(self.instance.variables), self.instance.root
        if (variable.lower, variable.upper, variable.integer) == (0, 1, True):
            return  # logic may use it
        name, lower, upper = variable.name, variable.lower, variable.upper
        way = self.rng.choice(("row", "square", "terms"))
        if way == "square":
            radius = (upper - lower) / 2
            root.constraints.append((("^", ("+", name, -(lower + radius)), 2), "<=", radius**2 * 1.001))
            variable.lower, variable.upper = -math.inf, math.inf
            # The square lets the variable stray a little, which the margins of `Algebra.positive` allow.
            return
        scopes = [root]
        if way == "terms" and root.disjunctions:
            scopes = [term.scope for term in root.disjunctions[0].terms]
        above = self.chance(0.6)
        for scope in scopes:
            scope.constraints.append((("*", 2, name), *(("<=", 2 * upper) if above else (">=", 2 * lower))))
        variable.lower, variable.upper = (lower, math.inf) if above else (-math.inf, upper)

    def add_free_variable(self):
        """A variable with no bound at all: held by an equation, by the objective, or by nothing."""
        model, atom = self.instance, self.algebra.atom()
        way = self.rng.choice(("equation", "equation", "epigraph", "square", "quartic", "loose"))
        formula = self.algebra.product(partial=False)
        charge = "w"
        if way == "square":
            charge = ("^", ("+", "w", ("-", atom)), 2)
        elif way == "quartic":
            charge = ("+", ("^", "w", 4), ("*", -3, ("^", "w", 2)), ("*", "w", atom))
        elif way == "loose" and model.planted:
            model.root.constraints.append((("+", "w", ("-", formula)), "<=", 0))
            model.unbounded = True
        else:
            model.root.constraints.append(
                (("+", "w", ("-", formula)), "==" if way == "equation" else ">=", 0)
            )
        model.variables.append(Variable("w", -math.inf, math.inf))
        model.objective = ("+", model.objective, ("-", charge) if model.maximize else charge)
        if model.planted:
            model.planted["w"] = fold(formula, model.planted)


def _value(formula, point):
    try:
        return fold(formula, point)
    except ArithmeticError, ValueError:
        return math.nan
