"""Formulas as the text of a problem file. Reading that text gives the same nodes again."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gdpcli.exchange.formats.spelling import Names, number
from gdpcli.model.conditions.rewriting import COMPARISONS
from gdpcli.model.constants import spelled
from gdpcli.model.evaluation import COUNTS
from gdpcli.model.graph import BY_VALUE, Folded, Graph

_IFF, _IMPLIES, _OR, _XOR, _AND, _NOT, _COMPARE, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(12)
_CONNECTIVES = {
    "iff": (" <-> ", _IFF),
    "implies": (" -> ", _IMPLIES),
    "or": (" or ", _OR),
    "xor": (" xor ", _XOR),
    "and": (" and ", _AND),
}
_RELATIONS = {**COMPARISONS, "lt": "<", "gt": ">"}

_LONGEST_REPEATED = 200
"""A shared formula of more characters than this gets a name, or the text could grow exponentially."""
_DEEPEST = 100
"""A formula that nests deeper than this gets a name, to stay well within what the reader takes."""


class _Text(NamedTuple):
    text: str
    binding: int = _ATOM


class Infix:
    """`named` are the formulas that the file must define under `expressions`."""

    def __init__(
        self,
        graph: Graph,
        roots: Sequence[int],
        variables: Sequence[str],
        names: Names,
        given: Mapping[int, str],
    ) -> None:
        """Some formulas are `given` a name."""
        self.named: dict[str, str] = {}
        self.comparing: set[int] = set()
        """Propositions with comparisons, which can have no name."""
        self._graph = graph
        self._variables = variables
        self._texts: dict[int, _Text] = {}
        self._depths: dict[int, int] = {}
        nodes = graph.below(roots)
        users = Counter([*roots, *(operand for node in nodes for operand in graph.nodes[node].operands)])
        for node in nodes:
            operands, text = graph.nodes[node].operands, self._spelled(node)
            depth = 1 + max((self._depths[operand] for operand in operands), default=0)
            op = graph.nodes[node].op
            if op in (*COMPARISONS, "alldiff") or not self.comparing.isdisjoint(operands[op == "if" :]):
                self.comparing.add(node)
            elif (
                node in given
                or depth > _DEEPEST
                or (operands and users[node] > 1 and len(text.text) > _LONGEST_REPEATED)
            ):
                name = given.get(node) or names.new("part")
                self.named[name], text, depth = text.text, _Text(name), 0
            self._texts[node], self._depths[node] = text, depth

    def __call__(self, formula: int, binding: int = _IFF) -> str:
        """The text, in brackets unless it holds together at least as tightly as `binding`."""
        text, own = self._texts[formula]
        return text if own >= binding else f"({text})"

    def _spelled(self, node: int) -> _Text:
        op, operands, value = self._graph.nodes[node]
        match op:
            case "const" if type(value) is Folded:
                text = spelled(value)
                return _Text(text, _PRODUCT if "/" in text else _SIGN if text.startswith("-") else _ATOM)
            case "const":
                return _Text(number(value), _SIGN if value < 0 else _ATOM)
            case "var":
                return _Text(self._variables[int(value)])
            case "sum":
                return _Text(self(operands[0], _PRODUCT) + "".join(map(self._added, operands[1:])), _SUM)
            case "neg":
                return _Text(f"-{self(operands[0], _POWER)}", _SIGN)
            case "mul" | "div":
                symbol = "*" if op == "mul" else "/"
                return _Text(f"{self(operands[0], _PRODUCT)}{symbol}{self(operands[1], _POWER)}", _PRODUCT)
            case "pow":
                return _Text(f"{self(operands[0], _ATOM)}^{self(operands[1], _ATOM)}", _POWER)
            case "if":
                return _Text(f"({self(operands[1])} if {self(operands[0])} else {self(operands[2])})")
            case "piecewise" | "element":
                points = (
                    f"({self(x)}, {self(y)})" for x, y in zip(operands[1::2], operands[2::2], strict=True)
                )
                return _Text(f"{op}({self(operands[0])}, {', '.join(points)})")
            case "not" if self._is_marked(operands[0]):
                left, right = self._graph.nodes[operands[0]].operands
                return _Text(f"{self(left, _SUM)} != {self(right, _PRODUCT)}", _COMPARE)
            case "not":
                return _Text(f"not {self(operands[0], _ATOM)}", _NOT)
            case "or" if all(map(self._is_marked, operands)):
                sought, members = zip(*(self._graph.nodes[k].operands for k in operands), strict=True)
                if len(set(sought)) == 1:
                    return _Text(f"{self(sought[0], _SUM)} in {{{', '.join(map(self, members))}}}", _COMPARE)
        if op in COMPARISONS:
            return _Text(
                f"{self(operands[0], _SUM)} {_RELATIONS[op]} {self(operands[1], _PRODUCT)}", _COMPARE
            )
        if op in _CONNECTIVES:
            symbol, binding = _CONNECTIVES[op]
            return _Text(symbol.join(self(operand, binding + 1) for operand in operands), binding)
        arguments = [number(value)] * (op in COUNTS) + [self(operand) for operand in operands]
        return _Text(f"{op}({', '.join(arguments)})")

    def _is_marked(self, formula: int) -> bool:
        op, _, mark = self._graph.nodes[formula]
        return op == "eq" and mark == BY_VALUE

    def _added(self, term: int) -> str:
        op, operands, value = self._graph.nodes[term]
        if op == "neg" and self._texts[term].binding == _SIGN:  # and so not named
            return f" - {self(operands[0], _PRODUCT)}"
        if op == "const" and value < 0:
            return f" - {self._texts[term].text.removeprefix('-')}"
        return f" + {self(term, _PRODUCT)}"
