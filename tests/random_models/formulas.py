"""Random algebra and logic, over every operator of the file format."""

from dataclasses import dataclass


@dataclass
class Atom:
    """A variable as formulas use it, scaled back to a range of a few units."""

    formula: object
    lower: float
    upper: float


class Algebra:
    """A `partial` formula may have poles, or be undefined, within the bounds. Any other is bounded."""

    def __init__(self, rng, atoms, has_rare_shapes=False):
        self.rng = rng
        self.atoms = atoms
        self.shapes = [
            *[self.product] * 4,
            *[self.whole_power] * 3,
            *[self.root, self.logarithm, self.quotient] * 2,
            self.negative_power,
            self.variable_power,
            self.exponential,
            self.kink,
            self.kink,
            self.wave,
            self.tangent,
            self.composite,
            self.composite,
        ]
        if has_rare_shapes:
            self.shapes += [self.inverse_hyperbolic] * 6 + [self.binary_logarithm, self.perspective] * 2

    def coefficient(self):
        return self.rng.choice((-1, 1)) * self.rng.choice((0.25, 0.5, 1, 1, 1.5, 2, 3))

    def scaled(self, formula):
        factor = self.coefficient()
        return {1: formula, -1: ("-", formula)}.get(factor, ("*", factor, formula))

    def atom(self):
        return self.rng.choice(self.atoms).formula

    def linear_terms(self, most):
        atoms = self.rng.sample(self.atoms, self.rng.randint(1, min(most, len(self.atoms))))
        return [self.scaled(atom.formula) for atom in atoms]

    def affine(self):
        """Mostly a lone variable, as in real models."""
        if self.rng.random() < 0.55:
            return self.atom()
        return ("+", *self.linear_terms(2), self.rng.choice((-2, -1, -0.5, 0.5, 1, 2)))

    def positive(self, partial=False):
        """An argument for a function that needs a positive one; when `partial`, it often is not."""
        if partial and self.rng.random() < 0.5:
            return self.affine()
        atom, margin = self.rng.choice(self.atoms), self.rng.choice((0.1, 0.5, 1))
        if self.rng.random() < 0.2:
            return ("+", ("^", self.affine(), 2), margin)
        return atom.formula if atom.lower > 0 else ("+", atom.formula, margin - atom.lower)

    def sum(self, nonlinear, partial):
        terms = self.linear_terms(3) if not nonlinear or self.rng.random() < 0.8 else []
        terms += [self.scaled(self.rng.choice(self.shapes)(partial)) for _ in range(nonlinear)]
        return ("+", *terms) if len(terms) > 1 else terms[0]

    def product(self, partial):
        product = ("*", self.affine(), self.atom())
        return ("*", product, self.atom()) if self.rng.random() < 0.15 else product

    def whole_power(self, partial):
        power = self.rng.choice((2, 2, 2, 3, 3, 4, 5))
        return ("^", self.affine() if power < 4 else ("/", self.atom(), 2), power)

    def root(self, partial):
        # The domain is closed and the function bounded, so even an objective may be partial here.
        base = self.positive(partial or self.rng.random() < 0.3)
        return (
            ("sqrt", base) if self.rng.random() < 0.5 else ("^", base, self.rng.choice((0.3, 0.6, 1.5, 2.5)))
        )

    def logarithm(self, partial):
        argument = self.positive(partial)
        logarithm = (self.rng.choice(("log", "log", "log10")), argument)
        return ("*", argument, logarithm) if self.rng.random() < 0.2 else logarithm

    def quotient(self, partial):
        return ("/", self.rng.choice((1, self.atom(), self.affine())), self.positive(partial))

    def negative_power(self, partial):
        return ("^", self.positive(partial), self.rng.choice((-1, -2, -0.5, -1.5)))

    def variable_power(self, partial):
        return ("^", self.rng.choice((0.5, 2, self.positive(), self.positive())), ("/", self.atom(), 3))

    def exponential(self, partial):
        return ("exp", ("*", self.rng.choice((-0.5, -0.25, 0.25, 0.5)), self.affine()))

    def kink(self, partial):
        op = self.rng.choice(("abs", "abs", "min", "max"))
        return (op, *(self.affine() for _ in range(1 if op == "abs" else self.rng.choice((2, 2, 3)))))

    def wave(self, partial):
        return (self.rng.choice(("sin", "cos", "tanh")), self.affine())

    def tangent(self, partial):
        atom = self.rng.choice(self.atoms)
        if partial and self.rng.random() < 0.5:
            return ("tan", atom.formula)
        return ("tan", ("/", atom.formula, max(-atom.lower, atom.upper, 1)))

    def inverse_hyperbolic(self, partial):
        name, atom = self.rng.choice(("asinh", "acosh", "atanh")), self.rng.choice(self.atoms)
        if name == "asinh" or (partial and self.rng.random() < 0.5):
            return (name, self.affine())
        if name == "acosh":
            return (name, ("+", self.positive(), 1))
        return (name, ("/", atom.formula, max(-atom.lower, atom.upper) + 0.5))

    def binary_logarithm(self, partial):
        return ("log2", self.positive(partial))

    def perspective(self, partial):
        size = self.positive(partial)
        ratio = ("/", self.atom(), size)
        curves = [("^", ratio, 2), ("abs", ("+", ratio, -1)), ("tanh", ratio), ("sqrt", ("abs", ratio))]
        return ("*", size, self.rng.choice(curves))

    def composite(self, partial):
        inner = self.rng.choice((self.product, self.kink, self.wave, self.root, self.logarithm))(partial)
        outers = [
            ("abs", ("+", inner, self.coefficient())),
            ("*", inner, self.atom()),
            ("sqrt", ("+", ("^", inner, 2), 1)),
            ("log", ("+", ("abs", inner), 1)),
            (self.rng.choice(("min", "max")), inner, self.affine()),
            (self.rng.choice(("sin", "cos", "tanh")), ("/", inner, 4)),
        ]
        return self.rng.choice(outers)


def proposition(rng, names, depth=2):
    if depth == 0:
        name = rng.choice(names)
        return ("not", name) if rng.random() < 0.3 else name
    op = rng.choice(
        ("and", "or", "or", "xor", "->", "->", "<->", "all", "any", "exactly", "atleast", "atmost")
    )
    count = 2 if op in ("and", "or", "xor", "->", "<->") else rng.randint(2, 4)
    operands = [proposition(rng, names, depth - 1 if rng.random() < 0.3 else 0) for _ in range(count)]
    counted = [rng.randint(1, count - 1)] if op in ("exactly", "atleast", "atmost") else []
    return (op, *counted, *operands)
