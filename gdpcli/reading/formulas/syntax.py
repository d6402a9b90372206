# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Tokens to syntax trees, by precedence climbing. Nothing here knows what a name means."""

from collections.abc import Callable
from math import inf

from gdpcli.model.constants import literal
from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, TooLarge
from gdpcli.reading.formulas.syntax_errors import missing_else, missing_operand, unclosed, unexpected
from gdpcli.reading.formulas.tokens import END, KEYWORDS, is_name, tokenize

_IFF, _IMPLIES, _OR, _XOR, _AND, _NOT, _COMPARE, _RANGE, _SUM, _PRODUCT, _SIGN, _POWER = range(1, 13)
_BINDING = {
    "<->": _IFF,
    "->": _IMPLIES,
    "or": _OR,
    "xor": _XOR,
    "and": _AND,
    **dict.fromkeys(("<=", ">=", "==", "=", "<", ">", "!=", "in", "not"), _COMPARE),
    "..": _RANGE,
    "+": _SUM,
    "-": _SUM,
    "*": _PRODUCT,
    "/": _PRODUCT,
    "^": _POWER,
    "**": _POWER,
}
_RUNS = {_IFF: "iff", _OR: "or", _XOR: "xor", _AND: "and", _SUM: "sum", _PRODUCT: "product"}
_INVERSES = {"-": "neg", "/": "over"}


class Syntax:
    """A node of a formula. `at` is the index of the token that an error about it points at.

    ===========================  ==================================================================
    number, member               `number`; the quoted `text`
    name, call                   `text`, with any subscripts or arguments as operands
    sum, product                 a run of operands; a subtracted one is a neg, a divisor an over
    and, or, xor, iff            a run of operands
    neg, over, not               one operand
    pow, implies, range, in      two operands
    compare                      the first side, then for each other a link, whose `text` is <= or so
    conditional                  the value, the condition, and the value otherwise
    tuple                        its parts
    list                         the members of a set that is written out; `text` is the bracket
    generator                    the item, then the clauses
    for, if                      the set, then the names that it binds; the condition
    ===========================  ==================================================================

    The `text` of a comparison or an `in` is "(" if it stands in brackets.
    """

    def __init__(
        self, op: str, at: int, operands: tuple[Syntax, ...] = (), text: str = "", number: float = 0.0
    ) -> None:
        self.op, self.at, self.operands, self.text, self.number = op, at, operands, text, number

    def names(self) -> list[str]:
        """All that it holds, each once."""
        found = [self.text] if self.op == "name" else []
        return list(dict.fromkeys(found + [name for operand in self.operands for name in operand.names()]))

    def height(self) -> int:
        return 1 + max([operand.height() for operand in self.operands], default=0)


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens = tokenize(text)
        self.at, self.deepest = 0, ceilings.FORMULA_DEPTH
        if len(self.tokens) > ceilings.OPERATIONS:
            raise TooLarge(f"this formula is longer than the limit of {ceilings.OPERATIONS:,} symbols", at=0)

    def formula(self) -> Syntax:
        """A whole formula, which may end in the clauses of a generator."""
        return self.finished(self.item(0))

    def heading(self) -> Syntax:
        """``name`` or ``name[i in I, j in J if i < j]``, as a name whose operands are clauses."""
        name = self.name()
        if self.take("["):
            opening = self.at - 1
            name.operands = self.clauses(0)
            self.close("]", opening)
        return self.finished(name)

    def signature(self) -> Syntax:
        """``name(a, b)``, as a name whose operands are the parameters."""
        name, parameters = self.name(), list[Syntax]()
        if not self.take("("):
            hint = f"write it like {name.text}(x, y); a formula without arguments goes under 'expressions'"
            raise Fault("a function needs its parameters in round brackets", hint, at=self.at)
        while not parameters or self.take(","):
            parameters.append(parameter := self.name())
            if [each.text for each in parameters].count(parameter.text) > 1:
                raise Fault(f"two parameters are named '{parameter.text}'", "rename one", at=parameter.at)
        self.close(")", 1)
        name.operands = tuple(parameters)
        return self.finished(name)

    def finished(self, tree: Syntax) -> Syntax:
        if self.tokens[self.at] != END:
            raise unexpected(self.tokens, self.at)
        return tree

    def item(self, depth: int) -> Syntax:
        tree = self.conditional(depth)
        if self.take("for"):
            return Syntax("generator", self.at - 1, (tree, *self.clauses(depth)))
        return tree

    def conditional(self, depth: int) -> Syntax:
        """`else` is no reserved word: here no name could stand."""
        tree, at = self.expression(0, depth), self.at
        if not self.take("if"):
            return tree
        condition = self.expression(0, depth + 1)
        if not self.take("else"):
            raise missing_else(self.tokens, self.at, at)
        return Syntax("conditional", at, (tree, condition, self.conditional(depth + 1)))

    def expression(self, floor: int, depth: int) -> Syntax:
        """The longest formula ahead whose operators all bind tighter than `floor`."""
        if depth > self.deepest:
            raise self.too_deep()
        left = self.operand(depth + 1)
        while (binding := self.binding()) > floor:
            if binding in _RUNS:
                left = self.run(left, binding, depth + 1)
            elif binding == _COMPARE:
                left = self.comparison(left, depth + 1)
            else:
                left = self.pair(left, binding, depth + 1)
            depth += 1
            if depth > self.deepest:
                raise self.too_deep()
        return left

    def binding(self) -> int:
        """How tightly the next token binds, which is 0 unless it is an operator."""
        return _BINDING.get(self.tokens[self.at], 0)

    def run(self, first: Syntax, binding: int, depth: int) -> Syntax:
        start, operands = self.at, [first]
        while self.binding() == binding:
            at, symbol = self.at, self.tokens[self.at]
            self.at = at + 1
            operand = self.expression(binding, depth)
            operands.append(Syntax(_INVERSES[symbol], at, (operand,)) if symbol in _INVERSES else operand)
        return Syntax(_RUNS[binding], start, tuple(operands))

    def pair(self, left: Syntax, binding: int, depth: int) -> Syntax:
        at = self.at
        self.at += 1
        op = {_POWER: "pow", _IMPLIES: "implies", _RANGE: "range"}[binding]
        right = self.expression(binding if op == "range" else binding - 1, depth)
        return Syntax(op, at, (left, right))

    def comparison(self, first: Syntax, depth: int) -> Syntax:
        start = self.at
        negated = self.take("not")
        if self.take("in"):
            test = Syntax("in", start, (first, self.domain(depth)))
            return Syntax("not", start, (test,)) if negated else test
        if negated:
            raise unexpected(self.tokens, start)
        operands = [first]
        while self.binding() == _COMPARE and (symbol := self.tokens[self.at]) not in KEYWORDS:
            at = self.at
            self.at += 1
            side = self.expression(_COMPARE, depth)
            operands.append(Syntax("link", at, (side,), "==" if symbol == "=" else symbol))
        return Syntax("compare", start, tuple(operands))

    def operand(self, depth: int) -> Syntax:
        at = self.at
        token = self.tokens[at]
        self.at = at + 1
        is_number = len(token) > 0 and "0" <= token[0] <= "9"
        if not is_number and token.isidentifier() and token not in KEYWORDS:
            if self.tokens[at + 1] not in ("(", "["):
                return Syntax("name", at, (), token)
            return self.application(token, at, depth)
        if is_number or (token[:1] == "." and token[1:2].isdigit()):
            number = literal(token)
            if number == inf:
                hint = "the largest is about 1.8e308; no bound is inf"
                raise Fault("this number is too large", hint, at=at)
            return Syntax("number", at, (), "", number)
        if token == "(":
            return self.bracketed(self.items(")", depth), at)
        return self.rarer_operand(token, at, depth)

    def bracketed(self, items: tuple[Syntax, ...], at: int) -> Syntax:
        if len(items) > 1:
            return Syntax("tuple", at, items)
        if items[0].op in ("compare", "in"):
            items[0].text = "("
        return items[0]

    def rarer_operand(self, token: str, at: int, depth: int) -> Syntax:
        if token in ("-", "+"):
            operand = self.expression(_SIGN, depth)
            return operand if token == "+" else Syntax("neg", at, (operand,))
        if token == ".inf":  # as YAML spells it
            return Syntax("number", at, (), token, inf)
        if token in ("true", "false"):
            return Syntax("number", at, (), token, float(token == "true"))
        if token in KEYWORDS and self.tokens[at - 1] in ("[", ",") and self.tokens[at + 1] in (",", "]"):
            return Syntax("member", at, (), token)  # as in flow[in]
        if token == "not":
            return Syntax("not", at, (self.expression(_NOT, depth),))
        if len(token) > 1 and token[0] in "'\"":
            return Syntax("member", at, (), token[1:-1])
        raise missing_operand(self.tokens, at)

    def application(self, name: str, at: int, depth: int) -> Syntax:
        if self.take("["):
            return Syntax("name", at, self.items("]", depth), name)
        self.at += 1
        return Syntax("call", at, () if self.take(")") else self.items(")", depth), name)

    def items(self, closing: str, depth: int) -> tuple[Syntax, ...]:
        opening = self.at - 1
        items = [self.item(depth)]
        while self.take(","):
            items.append(self.item(depth))
        self.close(closing, opening)
        return tuple(items)

    def clauses(self, depth: int) -> tuple[Syntax, ...]:
        clauses = [self.loop(depth)]
        while len(clauses) + depth <= self.deepest:
            if self.take("if"):
                clauses.append(Syntax("if", self.at - 1, (self.expression(0, depth + len(clauses)),)))
            elif self.take("for") or (self.loop_follows_comma() and self.take(",")):
                clauses.append(self.loop(depth + len(clauses)))
            else:
                return tuple(clauses)
        raise self.too_deep()

    def loop(self, depth: int) -> Syntax:
        start = self.at
        bracketed = self.take("(")
        names = [self.name()]
        while bracketed and self.take(","):
            names.append(self.name())
        if bracketed:
            self.close(")", start)
        if not self.take("in"):
            hint = "each index is written 'i in SET', and a tuple '(i, j) in SET'"
            raise Fault(f"expected 'in' and a set after '{names[-1].text}'", hint, at=self.at)
        return Syntax("for", start, (self.domain(depth), *names))

    def domain(self, depth: int) -> Syntax:
        """What follows ``in``. Only here may a set be written out."""
        at, bracket = self.at, self.tokens[self.at]
        if self.take("[") or self.take("{"):
            closing = "]" if bracket == "[" else "}"
            return Syntax("list", at, () if self.take(closing) else self.items(closing, depth + 1), bracket)
        tree = self.expression(_COMPARE, depth)
        return Syntax("list", at, tree.operands, "(") if tree.op == "tuple" else tree

    def loop_follows_comma(self) -> bool:
        """Whether a comma starts another loop, and not the next argument."""
        tokens, at = self.tokens, self.at + 1
        if tokens[self.at] != "," or tokens[at] == END:
            return False
        if tokens[at] == "(":
            at += 1
            while is_name(tokens[at]) or tokens[at] == ",":
                at += 1
        return tokens[at] != END and tokens[at + 1] == "in"

    def name(self) -> Syntax:
        token = self.tokens[self.at]
        if token in KEYWORDS:
            raise Fault(f"'{token}' is a word of the language", "choose another name", at=self.at)
        if not token.isidentifier():
            hint = "a name is made of letters, digits and _, and does not start with a digit"
            raise Fault("expected a name here", hint, at=self.at)
        self.at += 1
        return Syntax("name", self.at - 1, (), token)

    def take(self, token: str) -> bool:
        found = self.tokens[self.at] == token
        self.at += found
        return found

    def close(self, closing: str, opening: int) -> None:
        if not self.take(closing):
            raise unclosed(self.tokens, self.at, opening, closing)

    def too_deep(self) -> Fault:
        cause = f"this formula nests deeper than the limit of {ceilings.FORMULA_DEPTH} levels"
        return TooLarge(cause, "name some of its parts under 'expressions'", at=self.at)


def is_throughout(tree: Syntax, test: Callable[[Syntax], bool]) -> bool:
    """Whether a formula, or each branch of a conditional, passes a test."""
    return all(is_throughout(k, test) for k in tree.operands[::2]) if tree.op == "conditional" else test(tree)
