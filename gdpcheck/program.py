"""A model as columns, linear rows and operations. Nothing is presolved.

Each feasible point gives every column a value, which is 0 if its scope is not selected. Those values lie in
the columns' bounds, and meet each row and operation whose *guard*, a column, is 1.
"""

from collections import ChainMap
from collections.abc import Hashable, Iterable
from functools import reduce
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from gdpcheck.curves import CURVES, Curve, power
from gdpcheck.intervals import BOTTOM, EVERYTHING, ONE, TOP, ZERO, End, Interval
from gdpcli.exact.numbers import high, low
from gdpcli.model.constants import exact
from gdpcli.model.problem import Constraint, Disjunction, Model, Scope

type Form = dict[int, fmpq]
"""A coefficient for each column. Column 0 is always 1."""


class Row(NamedTuple):
    """``form <= 0``, or ``form == 0``."""

    form: Form
    is_equation: bool = False
    guard: int = 0


class Operation(NamedTuple):
    """``z = curve(x)``, ``z = x*y``, ``z = x*y`` with y not 0 (a *quotient*), or ``z = x^y``."""

    kind: str
    x: int
    y: int
    z: int
    guard: int
    curve: Curve | None = None


class Choice(NamedTuple):
    """Where the guard is 1, just one of the terms' columns is, and the others are 0."""

    guard: int
    terms: list[int]


def combined(parts: Iterable[tuple[fmpq | int, Form]]) -> Form:
    total: Form = {}
    for factor, form in parts:
        for column, a in form.items():
            total[column] = total[column] + factor * a if column in total else factor * a
    return {column: a for column, a in total.items() if a}


def minus(left: Form, right: Form) -> Form:
    return combined([(1, left), (-1, right)])


def _enclosed(value: float) -> Interval:
    def end(x: Any) -> End:
        return (TOP if x > 0 else BOTTOM) if type(x) is float else fmpq(int(x.numerator), int(x.denominator))

    return end(low(exact(value))), end(high(exact(value)))


TRUE: Form = {0: ONE}


class Program:
    """Column k + 1 is the model's variable k, and `objective` is the column to minimise."""

    def __init__(self, model: Model) -> None:
        self.nodes = model.graph.nodes
        self.bounds: list[Interval] = [(ONE, ONE)]
        self.is_whole = [True]
        self.owners = [0]
        """For each column, the guard of the scope that defines it. No rule reads this."""
        self.rows: list[Row] = []
        self.operations: list[Operation] = []
        self.choices: list[Choice] = []
        self.guard = 0
        self.known: ChainMap[Hashable, Form] = ChainMap()
        """What has a form in this scope or around it. A sibling's would bring its domain along."""
        for each in model.variables:
            self.column((_enclosed(each.lower)[0], _enclosed(each.upper)[1]), each.kind != "continuous")
        self.costs = [(model.sign, self.form(model.objective))]
        self.scope(model.root)
        self.objective, total = self.column(), combined(self.costs)
        if step := self.step_of(total):  # a whole column counts the steps, so that bounds are rounded
            constant = {0: total.get(0, ZERO)}
            count = self.as_column(combined([(1 / step, minus(total, constant))]))
            total = constant | {count: step}
        self.require({self.objective: ONE}, total, True)

    def step_of(self, form: Form) -> fmpq:
        """A sum of whole columns is a multiple of their coefficients' greatest common divisor. Else 0."""
        if not all(self.is_whole[column] for column in form):
            return ZERO
        terms = [a for column, a in form.items() if column]
        return fmpq(
            reduce(fmpz.gcd, [a.p for a in terms], fmpz(0)), reduce(fmpz.lcm, [a.q for a in terms], fmpz(1))
        )

    def column(self, bounds: Interval = EVERYTHING, is_whole: bool = False) -> int:
        self.bounds.append(bounds)
        self.is_whole.append(is_whole)
        self.owners.append(self.guard)
        return len(self.bounds) - 1

    def require(self, left: Form, right: Form, is_equation: bool = False) -> None:
        self.rows.append(Row(minus(left, right), is_equation, self.guard))

    def scope(self, scope: Scope) -> None:
        for constraint in scope.constraints:
            self.constraint(constraint)
        for proposition in scope.logic:
            self.require(TRUE, self.form(proposition.formula))
        for disjunction in scope.disjunctions:
            self.disjunction(disjunction)

    def constraint(self, constraint: Constraint) -> None:
        left, right = self.form(constraint.left), self.form(constraint.right)
        room = minus(left, right) if constraint.relation == ">=" else minus(right, left)
        self.require({}, room, constraint.relation == "==")
        if constraint.strict:
            self.curve(power(-ONE), room)

    def disjunction(self, disjunction: Disjunction) -> None:
        """Its own rows hold everywhere, since an unselected scope selects no term."""
        outer, around = self.guard, {self.guard: ONE}
        guards = [self.rest(around, t.boolean + 1) if t.negated else t.boolean + 1 for t in disjunction.terms]
        total = combined((1, {guard: ONE}) for guard in guards)
        self.rows.append(Row(minus(around, total), disjunction.exclusive))
        if disjunction.exclusive:
            self.choices.append(Choice(outer, guards))
        for term, guard in zip(disjunction.terms, guards, strict=True):
            if not disjunction.exclusive:
                self.choices.append(Choice(outer, [guard, self.rest(around, guard)]))
            self.guard, self.known = guard, self.known.new_child()
            self.charge({} if term.cost is None else self.form(term.cost))
            self.scope(term.scope)
            self.guard, self.known = outer, self.known.parents

    def rest(self, whole: Form, part: int) -> int:
        column = self.column((ZERO, ONE), True)
        self.rows.append(Row(minus({column: ONE, part: ONE}, whole), True))
        return column

    def charge(self, cost: Form) -> None:
        """A cost that varies gets a column, which is 0 where its term is not selected."""
        if cost.keys() <= {0}:
            self.costs.append((cost.get(0, ZERO), {self.guard: ONE}))
            return
        column, unselected = self.column(), self.rest(TRUE, self.guard)
        self.owners[column] = 0
        self.rows += [Row(minus({column: ONE}, cost), True, self.guard), Row({column: ONE}, True, unselected)]
        self.costs.append((1, {column: ONE}))

    def form(self, formula: int) -> Form:
        """The operands come first, from left to right. The constraints of a case define it."""
        stack = [formula]
        while stack:
            op, operands, number = self.nodes[position := stack[-1]]
            waiting = [k for k in operands if k not in self.known and op != "case"]
            if position in self.known:
                stack.pop()
            elif waiting:
                stack += reversed(waiting)
            else:
                self.known[position] = self.node(op, [self.known.get(k, {}) for k in operands], number)
        return self.known[formula]

    def node(self, op: str, parts: list[Form], number: float) -> Form:
        match op:
            case "var":
                return {int(number) + 1: ONE}
            case "const":
                return self.constant(_enclosed(number))
            case "case" | "floor":
                return {self.column(is_whole=op == "floor"): ONE}
            case "sum" | "neg":
                return combined((1 if op == "sum" else -1, part) for part in parts)
            case "mul" | "div" | "pow":
                return {"mul": self.times, "div": self.over, "pow": self.raised}[op](*parts)
            case "max" | "min":
                return reduce(lambda a, b: self.extreme(1 if op == "max" else -1, a, b), parts)
            case "log2" | "log10":
                base = {0: int(op.removeprefix("log")) * ONE}
                return self.over(self.curve(CURVES["log"], parts[0]), self.curve(CURVES["log"], base))
            case "lmtd":
                self.require({}, parts[1])
                return self.times(parts[1], self.curve(CURVES[op], self.over(*parts)))
        return self.curve(CURVES[op], parts[0]) if op in CURVES else self.truth(op, parts, int(number))

    def constant(self, ends: Interval) -> Form:
        """An irrational number is a column with narrow bounds. It has that value in any scope."""
        return combined([(ends[0], TRUE)]) if ends[0] == ends[1] else {self.column(ends): ONE}

    def as_column(self, form: Form) -> int:
        if list(form.values()) == [1]:
            return min(form)
        if (key := frozenset(form.items())) not in self.known:
            is_whole = all(self.is_whole[column] and a.q == 1 for column, a in form.items())
            self.known[key] = {self.column(is_whole=is_whole): ONE}
            self.require(self.known[key], form, True)
        return min(self.known[key])

    def factored(self, form: Form) -> tuple[fmpq, int]:
        """As a multiple of a column, in whose definition the last column has the coefficient 1."""
        factor = form[max(form)] if form else ONE
        return factor, self.as_column(combined([(1 / factor, form)]))

    def operation(self, kind: str, x: int, y: int, curve: Curve | None = None) -> Form:
        if (key := (kind, x, y, curve)) not in self.known:
            z = self.column(is_whole=kind == "product" and self.is_whole[x] and self.is_whole[y])
            ends = (z, y, x) if kind == "quotient" else (x, y, z)
            self.operations.append(Operation(kind, *ends, self.guard, curve))
            self.known[key] = {z: ONE}
        return self.known[key]

    def curve(self, curve: Curve, x: Form) -> Form:
        return self.operation("curve", self.as_column(x), 0, curve)

    def times(self, left: Form, right: Form) -> Form:
        for constant, other in ((left, right), (right, left)):
            if constant.keys() <= {0}:
                return combined([(constant.get(0, ZERO), other)])
        (a, x), (b, y) = self.factored(left), self.factored(right)
        result = (
            self.curve(power(2 * ONE), {x: ONE})
            if x == y
            else self.operation("product", min(x, y), max(x, y))
        )
        return combined([(a * b, result)])

    def over(self, top: Form, bottom: Form) -> Form:
        if bottom.keys() == {0}:
            return combined([(1 / bottom[0], top)])
        if top.keys() <= {0}:
            return self.times(top, self.curve(power(-ONE), bottom))
        (a, x), (b, y) = self.factored(top), self.factored(bottom)
        return combined([(a / b, self.operation("quotient", x, y))])

    def raised(self, base: Form, exponent: Form) -> Form:
        if exponent.keys() <= {0}:
            p = exponent.get(0, ZERO)
            return TRUE if p == 0 else base if p == 1 else self.curve(power(p), base)
        if base and all(a > 0 and self.bounds[column][0] > 0 for column, a in base.items()):
            return self.curve(CURVES["exp"], self.times(exponent, self.curve(CURVES["log"], base)))
        return self.operation("power", self.as_column(base), self.as_column(exponent))

    def extreme(self, sign: int, a: Form, b: Form) -> Form:
        """``max(a, b) = a + ramp(b - a) = b + ramp(a - b)``. Either alone would have a poor range."""
        result = {self.column(): ONE}
        for first, second in ((a, b), (b, a)):
            excess = self.curve(CURVES["ramp"], combined([(sign, second), (-sign, first)]))
            self.require(result, combined([(1, first), (sign, excess)]), True)
        return result

    def truth(self, op: str, parts: list[Form], count: int) -> Form:
        """Every connective is a count."""
        if op == "not":
            return minus(TRUE, parts[0])
        if op in ("implies", "iff"):
            return self.truth("or" if op == "implies" else "xor", [minus(TRUE, parts[0]), parts[1]], 0)
        if op in ("xor", "exactly"):
            count = 1 if op == "xor" else count
            return minus(self.at_least(count, parts), self.at_least(count + 1, parts))
        if op == "atmost":
            return minus(TRUE, self.at_least(count + 1, parts))
        return self.at_least({"and": len(parts), "or": 1, "atleast": count}[op], parts)

    def at_least(self, count: int, parts: list[Form]) -> Form:
        if not 0 < count <= len(parts):
            return TRUE if count <= 0 else {}
        truth, total = {self.column((ZERO, ONE), True): ONE}, combined((1, part) for part in parts)
        self.require(combined([(count, truth)]), total)
        self.require(total, combined([(count - 1, TRUE), (len(parts) - count + 1, truth)]))
        for part in parts:  # these follow for whole numbers, but not in an LP
            if count == 1:
                self.require(part, truth)
            if count == len(parts):
                self.require(truth, part)
        return truth
