# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""From the model as written to a program."""

import math
from collections.abc import Sequence
from functools import partial
from operator import itemgetter
from typing import Any

import cython

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import MINUS_ONE, UNIT, ZERO, Rational, Side, rational
from gdpcli.lifting.algebra import Algebra
from gdpcli.lifting.builder import Builder
from gdpcli.lifting.forms import ONE, Form, Sum, lost_digits
from gdpcli.lifting.logic import Logic
from gdpcli.lifting.program import Origin, Program
from gdpcli.limits import Limits, paused_collection
from gdpcli.model.basic_steps import take_basic_steps
from gdpcli.model.checking.rounding import ROUNDING, RoundingEvaluator
from gdpcli.model.constants import exact
from gdpcli.model.evaluation import CONNECTIVES
from gdpcli.model.graph import UNROUNDED
from gdpcli.model.grids import FINEST
from gdpcli.model.problem import Constraint, Disjunction, Model, Relation, Scope, Term
from gdpcli.operators.base import Operator
from gdpcli.operators.mean import LOG_MEAN
from gdpcli.operators.norms import MAX
from gdpcli.operators.power import VARIABLE_POWER
from gdpcli.operators.product import PRODUCT, QUOTIENT
from gdpcli.operators.strict import POSITIVE
from gdpcli.operators.table import FUNCTIONS

if not cython.compiled:
    from gdpcli.exact.numbers import high, low
    from gdpcli.exact.rationals import less, neg
    from gdpcli.lifting.forms import combine, constant, is_constant, offset, plus, scaled

OPERATORS: dict[str, Operator] = {"mul": PRODUCT, "div": QUOTIENT, "pow": VARIABLE_POWER, "lmtd": LOG_MEAN}
IMPLICIT = ("case", "floor")
"""These get a free column, which hidden constraints define."""
SIDES = {"<=": (-math.inf, ZERO), ">=": (ZERO, math.inf), "==": (ZERO, ZERO)}


def lift(model: Model, limits: Limits, basic_steps: str = "off") -> Program:
    stepped, combinations = take_basic_steps(model, basic_steps)
    with paused_collection():
        program = Lifter(stepped, limits).program()
    for terms in reversed(combinations):
        (column,) = program.variables.pop()
        program.columns[column].origin = partial(_are_selected, terms)
    return program


def _are_selected(terms: tuple[Term, ...], point: Sequence[float]) -> float:
    return float(all(bool(point[term.boolean]) != term.negated for term in terms))


def _value_within(model: Model, formula: int, ends: tuple[float, float], point: Sequence[float]) -> float:
    value = RoundingEvaluator(model, point)(formula)
    return min(max(0.0, ends[0]), ends[1]) if math.isnan(value) else value


def _is_just_short(end: Side) -> bool:
    """Whether only rounding keeps it below a whole number."""
    return type(end) is not float and 0 < math.ceil(end) - end <= ROUNDING * abs(end)


class Lifter:
    def __init__(self, model: Model, limits: Limits) -> None:
        self.model, self.graph = model, model.graph
        self.limits = limits
        self.builder = Builder()
        self.algebra = Algebra(self.builder)
        self.logic = Logic(model.graph, self.builder)
        self.forms: dict[int, Form] = {}
        self.bases: list[Any] = []
        self.factors: list[Number] = []
        """A node that is a constant or a multiple of a variable is its factor times its base; else None.

        They are most of a large model, so they get no forms of their own.
        """
        self.fixed_costs: Form = {}
        nodes = model.graph.nodes if model.original else ()
        self.cases = {position for position, node in enumerate(nodes) if node.op == "case"}
        self.is_linear = model.graph.is_linear(range(len(nodes)))

    def program(self) -> Program:
        program = self.builder.program
        for index, variable in enumerate(self.model.variables):
            self.builder.source = (variable.name, variable.place)
            whole = variable.kind != "continuous"
            lower, upper = low(exact(variable.lower)), high(exact(variable.upper))
            column = self.builder.free(lower, upper, itemgetter(index), whole)
            program.columns[column].start = variable.start
            program.variables.append({column: UNIT})
        self.find_multiples()
        self.builder.source = ("the objective", None)
        objective = scaled(self.form(self.model.objective), self.model.sign)
        self.notice(objective, "<=")
        costs = self.scope(self.model.root, ONE)
        program.objective = self.builder.sharpened(plus(plus(objective, costs), self.fixed_costs))
        self.forms, self.bases, self.factors = {}, [], []  # an origin may keep the lifter alive
        return program

    def find_multiples(self) -> None:
        one, variables = {ONE: UNIT}, self.builder.program.variables
        for node in self.graph.nodes:
            op, base, factor = node.op, None, None
            if op == "var":
                base, factor = variables[int(node.number)], UNIT
            elif op == "const":
                base, factor = one, exact(node.number)
            elif op == "neg" and self.bases[node.operands[0]] is not None:
                k = node.operands[0]
                base, factor = self.bases[k], neg(self.factors[k])
            elif op == "mul":
                first, second = node.operands
                if self.bases[first] is one and self.factors[second] is UNIT:
                    base, factor = self.bases[second], self.factors[first]
            self.bases.append(base)
            self.factors.append(factor)

    def notice(self, form: Form, relation: Relation) -> None:
        """Sees each constraint as ``form relation 0``, and the objective and each cost as ``<=``."""

    def scope(self, scope: Scope, indicator: int) -> Form:
        """Add all that a scope holds. Returns the costs of the terms in it that are not constants."""
        for constraint in scope.constraints:
            self.constraint(constraint)
        for proposition in scope.logic:
            self.builder.source = (proposition.name, proposition.place)
            self.logic.require(proposition.formula, indicator)
        costs = Sum()
        for choice in scope.disjunctions:
            costs.add(UNIT, self.disjunction(choice, indicator))
        return costs.form()

    def constraint(self, constraint: Constraint) -> None:
        self.limits.check()
        self.builder.source = (constraint.name, constraint.place)
        left, right = self.form(constraint.left), self.form(constraint.right)
        if constraint.tie and constraint.defining:
            left, right = (self.raised(left), right) if constraint.strict else (left, self.raised(right))
        form = plus(left, right, MINUS_ONE)
        self.notice(form, constraint.relation)
        (lower, upper), margin = (
            SIDES[constraint.relation],
            exact(constraint.margin) if constraint.margin else ZERO,
        )
        tie = ZERO if constraint.defining else self.tie(form, constraint.tie)
        self.builder.row(
            form, less(lower, margin), less(upper, neg(margin)), ZERO if constraint.strict else tie
        )
        if constraint.strict:
            room = form if constraint.relation == ">=" else scaled(form, MINUS_ONE)
            self.algebra.apply(POSITIVE, plus(room, constant(-tie)))

    def tie(self, form: Form, width: float) -> Rational:
        """How far the threshold of a condition moves into its strict branch, so that doubles can decide it.

        It stays where rationals can decide it, unless an end of the form's range is that near.
        """
        if not width:
            return ZERO
        ends = self.builder.program.exact_interval(form)
        return (
            ZERO
            if self.is_exact(form) and True not in [0 < abs(end) <= width for end in ends]
            else exact(width)
        )

    def raised(self, x: Form) -> Form:
        """The argument of a floor, moved likewise: up, by a share of itself."""
        least, most = self.builder.program.exact_interval(x)
        if least < 0 < most or (self.is_exact(x) and not (_is_just_short(least) or _is_just_short(most))):
            return x
        return scaled(x, UNIT + exact(ROUNDING if least >= 0 else -ROUNDING))

    def is_exact(self, form: Form) -> bool:
        """Whether the model is linear, and the form has no number that is irrational or was rounded."""
        return self.is_linear and not lost_digits(*form.values())

    def disjunction(self, disjunction: Disjunction, parent: int) -> Form:
        """Each term of an inclusive disjunction is a choice of its own, between itself and nothing."""
        self.builder.source = (disjunction.name, disjunction.place)
        terms = [(term, self.indicator(term, parent)) for term in disjunction.terms]
        if disjunction.exclusive or any(term.negated for term in disjunction.terms):
            return self.choice([*terms], parent)
        with self.builder.at_root():
            self.builder.row({**{column: UNIT for _, column in terms}, parent: MINUS_ONE}, ZERO, math.inf)
        pairs = [(term, column, self.complement(column, parent)) for term, column in terms]
        return combine([(UNIT, self.choice([(term, on), (None, off)], parent)) for term, on, off in pairs])

    def indicator(self, term: Term, parent: int) -> int:
        (column,) = self.builder.program.variables[term.boolean]
        return self.complement(column, parent) if term.negated else column

    def complement(self, indicator: int, parent: int) -> int:
        on, within = self.origin(indicator), self.origin(parent)
        with self.builder.at_root():
            return self.builder.free(ZERO, UNIT, lambda point: within(point) - on(point), integer=True)

    def origin(self, column: int) -> Origin:
        origin = self.builder.columns[column].origin
        assert origin is not None
        return origin

    def choice(self, terms: list[tuple[Term | None, int]], parent: int) -> Form:
        """A constant cost is charged on its indicator. The others meet in one column, set by each term."""
        with self.builder.at_root():
            self.builder.row({**{column: UNIT for _, column in terms}, parent: MINUS_ONE}, ZERO, ZERO)
        charge: Form = {}
        if True in [self.varying_costs(term) for term, _ in terms if term]:
            charge = {
                self.builder.free(
                    -math.inf, math.inf, partial(self.charged, [t for t, _ in terms if t])
                ): UNIT
            }
        choice = self.builder.choice()
        for term, indicator in terms:
            known = len(self.forms)
            self.builder.enter_term(choice, indicator)
            costs = plus(self.cost(term, indicator), self.scope(term.scope, indicator)) if term else {}
            if charge or costs:
                self.builder.row(plus(charge, costs, MINUS_ONE), ZERO, ZERO)
            self.builder.leave_term(choice)
            while len(self.forms) > known:
                self.forms.popitem()
        return charge

    def cost(self, term: Term, indicator: int) -> Form:
        if term.cost is None:
            return {}
        self.builder.source = (f"the cost of {term.name}", term.place)
        cost = self.form(term.cost)
        if self.varies(term):
            self.notice(cost, "<=")
            return cost
        if cost:
            self.fixed_costs[indicator] = offset(cost)
        return {}

    def varies(self, term: Term) -> bool:
        return term.cost is not None and self.model.graph.nodes[term.cost].op != "const"

    def varying_costs(self, term: Term) -> bool:
        inner = [nested for choice in term.scope.disjunctions for nested in choice.terms]
        return self.varies(term) or True in [self.varying_costs(nested) for nested in inner]

    def charged(self, terms: Sequence[Term], point: Sequence[float]) -> float:
        """The value of a choice's cost column at a point of the model."""
        value, total, pending = RoundingEvaluator(self.model, point), 0.0, list(terms)
        while pending:
            if _are_selected((term := pending.pop(),), point):
                total += value(term.cost) if term.cost is not None and self.varies(term) else 0
                pending += [nested for choice in term.scope.disjunctions for nested in choice.terms]
        return total

    def form(self, formula: int) -> Form:
        if self.is_known(formula):
            return self.known(formula)
        pending = self.unknown_below(formula)
        if len(pending) == 1 and self.graph.nodes[formula].op == "sum":
            return self.total(self.graph.nodes[formula].operands)  # most are the side of just one row
        for count, position in enumerate(pending, 1):
            self.forms[position] = self.of_node(position)
            if count % 1024 == 0:
                self.limits.check()
        return self.forms[formula]

    def is_known(self, position: int) -> bool:
        return self.bases[position] is not None or position in self.forms

    def known(self, position: int) -> Form:
        base = self.bases[position]
        return self.forms[position] if base is None else scaled(base, self.factors[position])

    def unknown_below(self, formula: int) -> list[int]:
        """The nodes that it needs and that have no form yet, operands first."""
        found, seen = [formula], set()
        for position in found:
            for operand in () if position in self.cases else self.graph.nodes[position].operands:
                if not self.is_known(operand) and operand not in seen:
                    seen.add(operand)
                    found.append(operand)
        found.sort()
        return found

    def of_node(self, position: int) -> Form:
        node = self.graph.nodes[position]
        op, operands = node.op, node.operands
        if op == "sum":
            return self.total(operands)
        if op in IMPLICIT:
            return self.implicit_column(position, [self.known(k) for k in operands if op == "floor"])
        if op in CONNECTIVES:
            return self.logic.truth(position)
        return self.apply(op, [self.known(k) for k in operands])

    def total(self, operands: tuple[int, ...]) -> Form:
        total = Sum()
        for k in operands:
            if self.bases[k] is None:
                total.add(UNIT, self.forms[k])
            elif self.factors[k] is not ZERO:
                total.add(self.factors[k], self.bases[k])
        return total.form()

    def implicit_column(self, position: int, rounded: list[Form]) -> Form:
        """A floor's range is exact here. Propagation rounds outward, and would keep a step too many."""
        least, most = self.builder.program.exact_interval(rounded[0]) if rounded else (-math.inf, math.inf)
        is_rounded = self.graph.nodes[position].number != UNROUNDED
        if is_rounded and _is_just_short(least) and math.ceil(least) - least < UNIT / FINEST:
            least = rational(math.ceil(least))
        if _is_just_short(most):
            most = rational(math.ceil(most))
        lower, upper = (end if type(end) is float else rational(math.floor(end)) for end in (least, most))
        origin = partial(_value_within, self.model, position, (float(lower), float(upper)))
        return {self.builder.free(lower, upper, origin, integer=bool(rounded)): UNIT}

    def apply(self, op: str, operands: list[Form]) -> Form:
        if op == "mul" and is_constant(operands[0]):
            return scaled(operands[1], offset(operands[0]))
        if op == "neg":
            return scaled(operands[0], MINUS_ONE)
        if op in ("max", "min"):
            sign = UNIT if op == "max" else MINUS_ONE
            return scaled(self.largest([scaled(operand, sign) for operand in operands]), sign)
        if function := FUNCTIONS.get(op):
            return scaled(self.algebra.apply(function.operator, operands[0]), function.factor)
        return self.algebra.apply(OPERATORS[op], operands[0], operands[1])

    def largest(self, operands: list[Form]) -> Form:
        top = operands[0]
        for operand in operands[1:]:
            top = self.algebra.apply(MAX, top, operand)
        return top
