"""Objectives of several shapes over a choice of polytopes, whose rows pass through planted corners."""

from dataclasses import replace

from tests.exact_models.formulas import call, dot, formula, square, total, value
from tests.exact_models.model import Model, Term, Variable, row


class Space:
    """A box of two or three variables, of some size."""

    def __init__(self, dice, count):
        self.dice, self.size, self.names = dice, dice.power(1, 4), "xyz"[:count]
        self.axes = list(map(formula, self.names))
        self.variables = [Variable(name, dice.choice([0, -self.size]), self.size) for name in self.names]

    def point(self):
        return {name: self.dice.decimal(0, self.size) for name in self.names}

    def offsets(self):
        return [formula(name) - number for name, number in self.point().items()]

    def linear(self):
        return dot([self.dice.sign() * self.dice.decimal(0.1, 9, 1) for _ in self.axes], self.axes)

    def through(self, point, left):
        relation = self.dice.choice(["<=", "<=", ">=", ">=", "=="])
        return row(left, relation, value(left, point) + self.dice.nudge())

    def term(self, name, most_rows):
        corner = self.point()
        rows = [self.through(corner, self.linear()) for _ in range(self.dice.randint(2, most_rows))]
        return Term(name, rows, self.dice.decimal(0, self.size))

    def model(self, objective, sign=1, most_rows=3):
        terms = [self.term(f"region{k}", most_rows) for k in range(self.dice.randint(2, 3))]
        rows = [self.through(self.point(), self.linear())] if self.dice.chance(0.4) else []
        return Model(self.variables, objective, rows, [terms], sign)


def polytopes(dice):
    """With more rows than variables, a term is often a single point, or empty by a cent."""
    space = Space(dice, dice.randint(2, 3))
    return space.model(space.linear(), dice.sign(), most_rows=4)


def convex(dice):
    space = Space(dice, dice.choice([2, 2, 3]))
    model = space.model(dot(dice.decimals(len(space.axes), 0.1, 5, 1), map(square, space.offsets())))
    opened = [replace(each, below=dice.far(), above=dice.far()) for each in model.variables]
    return replace(model, variables=opened) if dice.chance(0.4) else model


def nonconvex(dice):
    space = Space(dice, 2)
    x, y = space.offsets()
    objective = dice.choice([x * y, space.axes[0] * space.axes[1] + space.linear(), -(square(x) + square(y))])
    return space.model(objective)


def kinks(dice):
    space = Space(dice, 2)
    x, y = space.offsets()
    shapes = [
        total(call("abs", offset) for offset in (x, y)),
        call("max", space.linear(), space.linear()),
        call("min", space.linear(), dice.choice([space.size, 10**16])),
        call("min", x, y),
        call("abs", x - y),
    ]
    objective, left = dice.sample(shapes, 2)
    corner = space.point()
    kinked = Term("kinked", [space.through(corner, left), space.through(corner, space.linear())])
    return Model(space.variables, objective, [], [[kinked, space.term("plain", 2)]], dice.sign())


FAMILIES = (polytopes, convex, nonconvex, kinks)
