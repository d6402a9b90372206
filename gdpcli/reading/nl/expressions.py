"""The formulas of a .nl file, which are in prefix order with one symbol on each line."""

from collections.abc import Container
from dataclasses import dataclass, field

from gdpcli.model.constants import added
from gdpcli.model.evaluation import CONNECTIVES
from gdpcli.reading import ceilings
from gdpcli.reading.building.formulas import SUPPORTED, Formulas
from gdpcli.reading.building.statements import all_different, compared, counted, truncated
from gdpcli.reading.building.truths import as_truth
from gdpcli.reading.findings import Fault, TooLarge
from gdpcli.reading.nl import operators
from gdpcli.reading.nl.lines import WRITE_AGAIN, Header, Lines


@dataclass(slots=True)
class _Pending:
    op: str
    arity: int
    operands: list[int] = field(default_factory=list)


class Expressions:
    """`defined` has the formula of each defined variable, and `functions` the name of each imported one.

    The bounds may follow the formulas. So a variable that stands for a truth is taken for a binary and noted
    in `presumed_binary`, unless it is known to be `nonbinary`.
    """

    def __init__(self, lines: Lines, header: Header, graph: Formulas, nonbinary: Container[int]) -> None:
        self.lines = lines
        self.header = header
        self.graph = graph
        self.defined: dict[int, int] = {}
        self.functions: dict[int, str] = {}
        self.nonbinary = nonbinary
        self.presumed_binary: set[int] = set()

    def read(self, owner: str) -> int:
        """The next formula. It is read with a stack of its own, so it may be of any depth."""
        stack = [_Pending("", 1)]
        while True:
            letter = self.lines.keyed()
            if letter == "o":
                self._open(stack, owner)
                continue
            stack[-1].operands.append(self._leaf(letter, owner))
            while len(stack[-1].operands) == stack[-1].arity:
                done = stack.pop()
                if not stack:
                    return done.operands[0]
                stack[-1].operands.append(self._close(done))

    def variable(self, field: int) -> int:
        header = self.header
        index = self.lines.whole(field, "a variable's number", header.variables + header.defined_variables)
        if index < header.variables:
            return self.graph.variable(index)
        if index not in self.defined:
            raise self.lines.fault(f"the variable {index} is used before it is defined", WRITE_AGAIN, field)
        return self.defined[index]

    def truth(self, formula: int) -> int:
        return as_truth(self.graph, formula, self._presume_binary)

    def _presume_binary(self, index: int) -> bool:
        if index in self.nonbinary:
            return False
        self.presumed_binary.add(index)
        return True

    def _leaf(self, letter: str, owner: str) -> int:
        if letter == "v":
            return self._nonlinear_variable()
        if letter in ("n", "s", "l"):
            return self.graph.constant(self.lines.constant(letter) + 0.0)
        if letter == "f":
            name = self.functions.get(self.lines.whole(0, "a function's number"), "")
            raise self._unsupported(f"the external function {name}".rstrip(), owner)
        raise self.lines.fault(f"expected more of the formula of {owner} here", WRITE_AGAIN)

    def _nonlinear_variable(self) -> int:
        """Only its position says that a variable is whole, so a header that miscounts cannot be trusted."""
        node, header = self.variable(0), self.header
        is_linear = header.nonlinear <= self.lines.whole(0, "a variable's number") < header.variables
        if is_linear and any(header.nonlinear_integers):
            cause = (
                "the header counts this variable as linear, which leaves open which variables are integers"
            )
            raise self.lines.fault(cause, "move the objective's nonlinear part into a constraint", 0)
        return node

    def _open(self, stack: list[_Pending], owner: str) -> None:
        code = self.lines.whole(0, "an operator's number")
        op = operators.NAMES.get(code)
        if op is None:
            raise self._unsupported(operators.UNSUPPORTED.get(code, f"the operator {code}"), owner)
        arity = operators.ARITIES.get(code, 1)
        if code in operators.LISTS:
            self.lines.advance()
            if not (arity := self.lines.whole(0, "the number of operands")):
                raise self.lines.fault(f"{op} needs an operand", WRITE_AGAIN, 0)
        op, arity = "sum" if op == "add" else op, arity * (1 + (op == "slopes"))
        if op == stack[-1].op == "sum":  # a long chain of additions becomes one sum
            stack[-1].arity += arity - 1
        else:
            stack.append(_Pending(op, arity))
        if len(stack) + len(self.graph.nodes) > ceilings.OPERATIONS:
            cause = f"the model has more than the limit of {ceilings.OPERATIONS:,} operations"
            raise self.lines.fault(cause, kind=TooLarge)

    def _close(self, pending: _Pending) -> int:
        graph, op, operands = self.graph, pending.op, pending.operands
        match op:
            case "square":
                return graph.build("pow", (operands[0], graph.constant(2)))
            case "subtract" | "less":
                difference = graph.weighted([(1.0, operands[0]), (-1.0, operands[1])])
                return graph.build("max", (difference, graph.constant(0))) if op == "less" else difference
            case "quotient":
                return truncated(graph, graph.build("div", operands))
            case "mod":
                whole = graph.build("mul", (operands[1], truncated(graph, graph.build("div", operands))))
                return graph.weighted([(1.0, operands[0]), (-1.0, whole)])
            case "slopes":
                return self._piecewise_linear(operands)
        return self._logical(op, operands)

    def _logical(self, op: str, operands: list[int]) -> int:
        graph = self.graph
        if op in CONNECTIVES or op == "count":
            operands = [self.truth(operand) for operand in operands]
        match op:
            case "if":
                return graph.build(op, (self.truth(operands[0]), *operands[1:]))
            case "implies":
                truth, *branches = operands
                pairs = zip((truth, graph.build("not", [truth])), branches, strict=True)
                return graph.build("and", [graph.build(op, pair) for pair in pairs if pair[1] != graph.one])
            case "count":
                return counted(graph, operands)
            case "numberof":
                return counted(graph, [compared(graph, "==", operands[0], each) for each in operands[1:]])
            case "alldiff" | "somesame":
                truth = all_different(graph, operands)
                return truth if op == "alldiff" else graph.build("not", [truth])
        is_relation = op in operators.RELATIONS.values()
        return compared(graph, op, *operands) if is_relation else graph.imported(op, operands)

    def _piecewise_linear(self, operands: list[int]) -> int:
        """Slopes and breakpoints in turn, and then x. It is 0 at x = 0, and each breakpoint adds a hinge."""
        graph, x = self.graph, operands[-1]
        numbers = [number for number in map(graph.value, operands[:-1]) if number is not None]
        if len(numbers) < len(operands) - 1:
            raise self.lines.fault("the slopes and breakpoints of a term must be numbers", WRITE_AGAIN)
        slopes, breaks = numbers[::2], numbers[1::2]
        terms = [(slopes[sum(point < 0 for point in breaks)], x)]
        for before, point, after in zip(slopes, breaks, slopes[1:], strict=False):
            side = -1.0 if point < 0 else 1.0
            beyond = graph.weighted([(side, x), (-side, graph.constant(point))])
            terms.append((added(after, -before), graph.build("max", (beyond, graph.constant(0)))))
        return graph.weighted(terms)

    def _unsupported(self, what: str, owner: str) -> Fault:
        return self.lines.fault(f"{owner} uses {what}, which is not supported", SUPPORTED)
