"""Reads a flat problem's text, and evaluates it in fractions. It shares no code with the reader or the model.

It is written from the manual, to be plainly right and not to be fast. A formula becomes nested tuples.
"""

import math
import operator
import re
from functools import cache, reduce
from itertools import pairwise, product

import mpmath
from gmpy2 import mpq as Fraction  # noqa: N812 - ten times as fast as the standard library's

TOKEN = re.compile(r"\d+\.?\d*(?:e[-+]?\d+)?|\w+|<?->|[<>=!]=|\S")
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": lambda a, b: a ** int(b),
    "neg": operator.neg,
    "not": operator.not_,
    "abs": abs,
    "min": min,
    "max": max,
    "mod": lambda a, b: a - b * math.floor(a / b),
    "<->": lambda a, b: bool(a) == bool(b),
    "xor": lambda a, b: bool(a) != bool(b),
    "alldiff": lambda *values: len(set(values)) == len(values),
    "atmost": lambda count, *truths: sum(truths) <= count,
    "atleast": lambda count, *truths: sum(truths) >= count,
    "exactly": lambda count, *truths: sum(truths) == count,
}
TRUE = "number", Fraction(1)
DIGITS = 80
"""Of irrational values. Two that agree to half as many are equal."""
INDISTINCT = Fraction(1, 10 ** (DIGITS // 2))
ROUNDING = Fraction(3, 10**14)
"""At a point of doubles, sides are equal within this share of the largest value on the way to them."""


class UndefinedError(Exception):
    pass


class Parser:
    def __init__(self, text):
        self.tokens = [*TOKEN.findall(text), ""]

    def takes(self, *tokens):
        return self.tokens.pop(0) if self.tokens[0] in tokens else None

    def expect(self, token):
        assert self.tokens.pop(0) == token

    def formula(self):
        first = self.run(["<->"], self.implication)
        if not self.takes("if"):
            return first
        test = self.implication()
        self.expect("else")
        return "if", test, first, self.formula()

    def implication(self):
        premise = self.run(["or"], lambda: self.run(["xor"], lambda: self.run(["and"], self.negation)))
        return ("if", premise, self.implication(), TRUE) if self.takes("->") else premise

    def run(self, symbols, operand):
        tree = operand()
        while symbol := self.takes(*symbols):
            tree = symbol, tree, operand()
        return tree

    def negation(self):
        return ("not", self.negation()) if self.takes("not") else self.chain()

    def chain(self):
        left, tree = self.total(), None
        if word := self.takes("in", "not"):
            return (
                self.membership(left) if word == "in" else ("not", self.takes("in") and self.membership(left))
            )
        while symbol := self.takes(*RELATIONS):
            link = symbol, left, (left := self.total())
            tree = ("and", tree, link) if tree else link
        return tree or left

    def membership(self, sought):
        self.expect("{")
        return reduce(lambda a, b: ("or", a, b), [("==", sought, member) for member in self.items("}")])

    def total(self):
        return self.run(["+", "-"], lambda: self.run(["*", "/"], self.signed))

    def signed(self):
        if self.takes("-"):
            return "neg", self.signed()
        base = self.atom()
        return ("^", base, self.signed()) if self.takes("^") else base

    def atom(self):
        if self.takes("("):
            first, *others = self.items()
            return ("point", first, *others) if others else first
        token = self.tokens.pop(0)
        if token[0].isdigit():
            return "number", Fraction(token)
        if self.takes("["):
            return "instance", token, *self.items("]")
        return (token, *self.items()) if self.takes("(") else ("name", token)

    def items(self, closing=")"):
        items = [self.formula()]
        while self.takes(","):
            items.append(self.formula())
        self.expect(closing)
        return items


@cache
def parsed(text):
    parser = Parser(str(text))
    tree = parser.formula()
    parser.expect("")
    return tree


@cache
def irrational(name, x):
    if (name == "log" and x <= 0) or (name == "sqrt" and x < 0):
        raise UndefinedError
    with mpmath.workdps(DIGITS):
        value = getattr(mpmath, name)(mpmath.mpf(int(x.numerator)) / int(x.denominator))
        return Fraction(int(mpmath.nint(value * 10**DIGITS)), 10**DIGITS)


class Reading:
    """The formulas at a point. `jumps` has the number of the value to take for each curve that has several.

    `rounding` is 0 for an exact point.
    """

    def __init__(self, document, point, jumps, rounding):
        self.document, self.point, self.jumps, self.rounding = document, point, jumps, rounding
        self.undecided = {}
        """The curves that were met at a jump and are not in `jumps`, with their counts of values."""

    def __call__(self, text):
        return self.value(parsed(text))[0]

    def value(self, tree):
        """With the largest size on the way to it."""
        op, *operands = tree
        if op == "number":
            return operands[0], abs(operands[0])
        if op == "name":
            return self.named(operands[0])
        if op == "instance":
            return self.instance(operands[0], [self.value(each)[0] for each in operands[1:]])
        if op == "if":
            return self.value(operands[1] if self.value(operands[0])[0] else operands[2])
        if op in ("and", "or"):
            first = bool(self.value(operands[0])[0])
            return (first if first == (op == "or") else bool(self.value(operands[1])[0])), 0
        if op == "piecewise":
            return self.curve(tree)
        values, sizes = zip(*map(self.value, operands), strict=True)
        size = max(sizes)
        if op in RELATIONS:
            return RELATIONS[op](self.snapped(values[0], values[1], size), values[1]), 0
        if op in ("floor", "ceil", "sign"):
            x = self.snapped(values[0], 0 if op == "sign" else round(values[0]), size)
            return Fraction((x > 0) - (x < 0) if op == "sign" else getattr(math, op)(x)), 0
        result = self.arithmetic(op, *values)
        return result, max(abs(result), self.magnified(op, values, sizes))

    def named(self, name):
        if name == "inf":
            return math.inf, 0
        if name in self.point:
            return self.point[name], abs(self.point[name])
        return self.value(parsed(self.document["expressions"][name]))

    def instance(self, name, members):
        """A parameter has a level of mappings for each index. An expression is over k in 0..2."""
        if (formula := self.document["expressions"].get(f"{name}[k in 0..2]")) and members[0] in (0, 1, 2):
            return self.value(parsed(re.sub(r"\bk\b", str(members[0]), formula)))
        tables = (data for key, data in self.document["parameters"].items() if key.startswith(f"{name}["))
        found = next(tables, {})
        for member in members:
            if (found := found.get(member)) is None:
                raise UndefinedError
        return self.value(parsed(found))

    def snapped(self, x, target, size):
        if float in (type(x), type(target)):  # an infinity
            return x
        return target if abs(x - target) <= (self.rounding or INDISTINCT) * size else x

    def arithmetic(self, op, *values):
        if op in ("/", "mod") and values[1] == 0:
            raise UndefinedError
        return ARITHMETIC[op](*values) if op in ARITHMETIC else irrational(op, *values)

    def magnified(self, op, values, sizes):
        """What the sizes of the operands become."""
        if op == "*":
            return max(sizes[0] * abs(values[1]), sizes[1] * abs(values[0]))
        if op == "/":
            return max(sizes[0], sizes[1] * abs(values[0] / values[1])) / abs(values[1])
        return max(sizes) * (abs(values[0]) ** (int(values[1]) - 1) if op == "^" else 1)

    def curve(self, tree):
        x, size = self.value(tree[1])
        points = [(self.value(a)[0], self.value(b)[0]) for _, a, b in tree[2:]]
        x = self.snapped(x, min((a for a, _ in points), key=lambda a: abs(a - x)), size)
        between = [y + (z - y) * (x - a) / (b - a) for (a, y), (b, z) in pairwise(points) if a < x < b]
        values = between or list(dict.fromkeys(y for a, y in points if a == x))
        if not values:
            raise UndefinedError
        if values[1:] and tree not in self.jumps:
            self.undecided[tree] = len(values)
        return values[self.jumps.get(tree, 0) % len(values)], max(size, *(abs(y) for _, y in points))

    def holds(self, tree, slack):
        """A required comparison is false where it is undefined, and may be off by a share of its size."""
        op, *operands = tree
        try:
            if op in ("and", "or"):
                return {"and": all, "or": any}[op](self.holds(each, slack) for each in operands)
            if op == "if":
                return self.holds(operands[1] if self.value(operands[0])[0] else operands[2], slack)
            if op not in ("<=", ">=", "=="):
                return bool(self.value(tree)[0])
            (left, a), (right, b) = map(self.value, operands)
            return bool(self.value(tree)[0]) or abs(left - right) <= slack * max(1, a, b)
        except UndefinedError:
            return False

    def costs(self, scope, slack):
        """Of the selected terms, if the scope holds; else None."""
        total = Fraction(0)
        for choice in scope.get("disjunctions", {}).values():
            selected = [term for name, term in choice["terms"].items() if self.point[name]]
            if not selected or (selected[1:] and choice.get("exclusive", True)):
                return None
            for term in selected:
                if (inner := self.costs(term, slack)) is None:
                    return None
                total += inner + self(term.get("cost", 0))
        statements = [*scope.get("constraints", ()), *scope.get("logic", ())]
        return total if all(self.holds(parsed(text), slack) for text in statements) else None

    def objective(self, slack):
        """None where the point is not feasible."""
        try:
            costs = self.costs(self.document, slack)
            return None if costs is None else self(self.document["minimize"]) + costs
        except UndefinedError:
            return None


def readings(document, point, rounding=0, slack=0, jumps=None):
    """Each way to take the curves' jumps in which the point is feasible, with its objective."""
    reading = Reading(document, point, jumps or {}, rounding)
    objective = reading.objective(slack)
    if reading.undecided:
        for picks in product(*map(range, reading.undecided.values())):
            more = reading.jumps | dict(zip(reading.undecided, picks, strict=True))
            yield from readings(document, point, rounding, slack, more)
    elif objective is not None:
        yield reading, objective


def optimum(document, points):
    """The least objective at some exact points, and a point that has it; both None if none is feasible."""
    found = ((objective, point) for point in points for _, objective in readings(document, point))
    return min(found, key=operator.itemgetter(0), default=(None, None))


def misreported(document, result):
    """How a result's figures differ from those of the formulas at its point, if they do."""
    point = {name: Fraction(repr(float(x))) for name, x in (result.variables | result.booleans).items()}
    found = list(readings(document, point, ROUNDING, slack=Fraction(1, 10**11)))
    if not found:
        return f"the point {result.variables} is not feasible"
    agreeing = [reading for reading, objective in found if _agree(objective, result.objective)]
    if not agreeing:
        return f"at {result.variables} the objective is {float(found[0][1])}, not {result.objective}"
    for name, reported in result.expressions.items():
        if not any(_agree(value, reported) for reading in agreeing for value in _values(reading, name)):
            return f"at {result.variables} the expression {name} is not {reported}"
    return ""


def _values(reading, name):
    """A curve that nothing uses at the point may have any of its values."""
    fresh = Reading(reading.document, reading.point, reading.jumps, reading.rounding)
    try:
        value = fresh(name)
    except UndefinedError:
        value = None
    if not fresh.undecided:
        yield value
    for picks in product(*map(range, fresh.undecided.values())) if fresh.undecided else ():
        jumps = fresh.jumps | dict(zip(fresh.undecided, picks, strict=True))
        yield from _values(Reading(reading.document, reading.point, jumps, reading.rounding), name)


def _agree(value, reported):
    if value is None or reported is None:
        return value is reported
    return math.isclose(value, reported, rel_tol=1e-6, abs_tol=1e-6)
