"""The walk through a model's scopes that turns it into a MINLP with the same feasible points and optimum."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from gdpcli.errors import Diagnostic, ProblemError
from gdpcli.exchange.minlp.bigm import BigM
from gdpcli.exchange.minlp.hull import Hull, join
from gdpcli.exchange.minlp.implicit import with_variables
from gdpcli.exchange.minlp.logic import Logic
from gdpcli.exchange.minlp.problem import Minlp, Row, Sum, combined, total
from gdpcli.exchange.minlp.ranges import Ranges, derived_bounds
from gdpcli.limits import Limits
from gdpcli.model.problem import Constraint, Disjunction, Model, Scope, Term
from gdpcli.operators.table import FUNCTIONS
from gdpcli.reading import ceilings

Switch = BigM | Hull


def reformulate(model: Model, limits: Limits, *, hull: bool) -> Minlp:
    """Raises `ProblemError`, with each constraint that lacks a bound, if the form cannot be written."""
    return _Reformulation(with_variables(model), limits, hull).run()


class _Reformulation:
    def __init__(self, model: Model, limits: Limits, hull: bool) -> None:
        self.model = model
        self.limits = limits
        self.hull = hull
        self.minlp = Minlp(model)
        self.logic = Logic(self.minlp)
        self.ranges = Ranges(self.minlp.graph, self.minlp.bounds)
        self.costs: list[tuple[float, Sum]] = []
        self.errors: dict[str, Diagnostic] = {}

    def run(self) -> Minlp:
        self.narrow_bounds()
        self.keep_domains(Row("objective", self.minlp.objective, "<="), None)
        self.scope(self.model.root, None)
        if self.errors:
            raise ProblemError(*self.errors.values())
        self.minlp.objective = combined((1.0, self.minlp.objective), *self.costs)
        return self.minlp

    def narrow_bounds(self) -> None:
        """Only of the variables in terms: the less we add, the more another solver's answer is its own."""
        terms = [term for choice in self.model.root.disjunctions for term in choice.terms]
        derived = derived_bounds(self.model, self.limits) if terms else ()
        for term in terms:
            for index in self.support(term):
                if derived[index].kind != "boolean":
                    self.minlp.variables[index] = derived[index]

    def scope(self, scope: Scope, switch: Switch | None) -> None:
        """The root has no switch."""
        for row in map(self.row, scope.constraints):
            with self.attempt():
                self.require(row, switch)
                self.keep_domains(row, switch)
        for proposition in scope.logic:
            self.limits.check()
            self.logic.require(proposition, switch.indicator if switch else self.minlp.one)
        for choice in scope.disjunctions:
            with self.attempt():
                self.disjunction(choice, switch)

    def require(self, row: Row, switch: Switch | None) -> None:
        (switch.require if switch else self.minlp.add_row)(row)

    def keep_domains(self, row: Row, switch: Switch | None) -> None:
        """Solvers turn ``sqrt(x)^2`` into x, so ``x >= 0`` gets a row. A stand-in has it as a bound."""
        graph = self.minlp.graph
        for node in () if isinstance(switch, BigM) else graph.below(self.minlp.nonlinear(row.body)):
            op, operands, _ = graph.nodes[node]
            name = "sqrt" if op == "pow" and (graph.value(operands[1]) or 0) % 1 else op
            if name in FUNCTIONS and not self.minlp.nonlinear(x := self.minlp.expanded((1.0, operands[0]))):
                domain, (lower, upper) = FUNCTIONS[name].image(-math.inf, math.inf), self.ranges.of_sum(x)
                ends = [(1.0, domain.xl)] * (lower < domain.xl) + [(-1.0, domain.xu)] * (upper > domain.xu)
                for sign, end in ends:
                    body = combined((sign, x), (-sign * end, self.minlp.one)) if end else x
                    self.require(Row(f"{row.name}.{op}", body, ">=", row.place), switch)

    def disjunction(self, choice: Disjunction, outer: Switch | None) -> None:
        indicators = self.selection(choice, outer.indicator if outer else self.minlp.one)
        switches: Sequence[Switch]
        if self.hull or (outer is None and self.is_curve(choice)):
            assert not isinstance(outer, BigM)
            switches = self.hulls(choice, indicators, outer)
        else:
            switches = [BigM(self.minlp, indicator) for indicator in indicators]
        for index, term in enumerate(choice.terms):
            self.term(term, switches[index])

    def is_curve(self, choice: Disjunction) -> bool:
        """Straight pieces get their hull, which is small, even in the big-M form."""
        scopes = [term.scope for term in choice.terms]
        is_flat = all(scope.constraints and not scope.disjunctions for scope in scopes)
        rows = (row for scope in scopes for row in scope.constraints)
        return is_flat and all(row.hidden and not self.minlp.nonlinear(self.row(row).body) for row in rows)

    def term(self, term: Term, switch: Switch) -> None:
        self.scope(term.scope, switch)
        if cost := self.cost(term):
            self.keep_domains(cost, switch)
            varies = cost.body.keys() - self.minlp.one.keys()
            constant = combined((self.minlp.constant(cost.body), switch.indicator))
            self.costs.append((self.model.sign, switch.charge(cost) if varies else constant))

    def selection(self, choice: Disjunction, parent: Sum) -> list[Sum]:
        """The terms' indicators, with the rows that select among them if the parent is selected."""
        minlp = self.minlp
        booleans = [{minlp.graph.variable(term.boolean): 1.0} for term in choice.terms]
        negated = choice.terms[-1].negated
        if (negated or not choice.exclusive) and parent != minlp.one:
            for boolean in booleans[:1] if negated else booleans:
                minlp.add_row(Row(choice.name, combined((1.0, boolean), (-1.0, parent)), "<=", choice.place))
        if negated:
            return [booleans[0], combined((1.0, parent), (-1.0, booleans[0]))]
        body = combined((1.0, total(booleans)), (-1.0, parent))
        minlp.add_row(Row(choice.name, body, "==" if choice.exclusive else ">=", choice.place))
        return booleans

    def hulls(self, choice: Disjunction, indicators: list[Sum], outer: Hull | None) -> list[Hull]:
        """Each term of an inclusive disjunction is a choice of its own, between itself and nothing."""
        pairs = zip(choice.terms, indicators, strict=True)
        hulls = [Hull(self.minlp, indicator, term, self.support(term)) for term, indicator in pairs]
        for group in [hulls] if choice.exclusive else [[hull] for hull in hulls]:
            join(self.minlp, choice.name, group, outer, exhaustive=choice.exclusive)
        return hulls

    def support(self, term: Term) -> dict[int, Row]:
        """The variables in a term's algebra at any depth, each with a row that uses it."""
        self.limits.check()
        rows = [*map(self.row, term.scope.constraints), *filter(None, [self.cost(term)])]
        used = {index: row for row in reversed(rows) for index in self.minlp.graph.variables_in(row.body)}
        for choice in term.scope.disjunctions:
            for nested in choice.terms:
                used = self.support(nested) | used
        return dict(sorted(used.items()))

    def row(self, constraint: Constraint) -> Row:
        body = self.minlp.expanded((1.0, constraint.left), (-1.0, constraint.right))
        return Row(constraint.name, body, constraint.relation, constraint.place)

    def cost(self, term: Term) -> Row | None:
        if term.cost is None:
            return None
        return Row(f"{term.name}.cost", self.minlp.expanded((1.0, term.cost)), "<=", term.place)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Carries on after an error, so that one run names all the bounds that are needed, each once."""
        self.limits.check()
        try:
            yield
        except ProblemError as error:
            for diagnostic in error.diagnostics:
                if len(self.errors) < ceilings.ERRORS:
                    self.errors.setdefault(diagnostic.hint, diagnostic)
