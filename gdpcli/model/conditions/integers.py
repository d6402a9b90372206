"""`alldiff`, `mod`, membership, and the comparisons that the Booleans of integers' values decide."""

import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from gdpcli.model.conditions.drafts import Draft
from gdpcli.model.conditions.elements import Elements
from gdpcli.model.conditions.encodings import View
from gdpcli.model.conditions.tabulation import most_values
from gdpcli.model.constants import constant, exact
from gdpcli.model.graph import BY_VALUE, UNROUNDED
from gdpcli.model.problem import Proposition

_RELATIONS = {"le": operator.le, "lt": operator.lt, "ge": operator.ge, "gt": operator.gt, "eq": operator.eq}


class Integers(Elements):
    def is_by_value(self, position: int) -> bool:
        """Whether it is a comparison or an `alldiff` that says something of encoded variables alone."""
        (op, operands, number), variable_of = self.nodes[position], self.tabulation.variable_of
        if op in _RELATIONS and variable_of(*operands) is not None:
            return True
        if op == "alldiff":
            return all(self.nodes[k].op == "const" or variable_of(k) is not None for k in operands)
        return op == "eq" and number == BY_VALUE and None not in map(variable_of, operands)

    def by_value(self, position: int, draft: Draft) -> int:
        """Such a comparison, as a proposition about the Booleans of values."""
        op, operands, _ = self.nodes[position]
        if (variable := self.tabulation.variable_of(*operands)) is None:
            return self.graph.add("not", (self.assignment(operands, draft),))
        encoding = self.encoding(variable, self.root, None)
        sides = enumerate(zip(*(self.tabulated(k, variable) for k in operands), strict=True))
        truths = {k: _RELATIONS[op](a, b) for k, (a, b) in sides if a is not None and b is not None}
        self.restrict(draft, encoding, truths)
        return self.union(encoding, dict.fromkeys(k for k, truth in truths.items() if truth))

    def listed(self, position: int) -> tuple[int, list[float]] | None:
        """The x and the numbers of ``x in SET``, if it is that, and they can be compared exactly."""
        op, operands, _ = self.nodes[position]
        parts = [self.nodes[k] for k in operands]
        if op != "or" or any(part.op != "eq" or part.number != BY_VALUE for part in parts):
            return None
        sought, members = zip(*(part.operands for part in parts), strict=True)
        is_data = all(self.nodes[k].op == "const" and self.grids.spacing(k) for k in members)
        if not is_data or len(set(sought)) > 1:
            return None
        return sought[0], [self.nodes[k].number for k in dict.fromkeys(members)]

    def confine(self, x: int, numbers: Sequence[float], draft: Draft) -> View:
        """An integer takes one of some numbers."""
        encoding, values = self.view(x, draft, {int(k) for k in numbers if exact(k).denominator == 1})
        return View(encoding, {k: float(value) for k, value in values.items()})

    def catalogues(self) -> Iterator[Proposition]:
        """Encodes the variables that the root confines to a list, and gives the statements that do so.

        Such a variable is a table, so that functions and products of it become linear too.
        """
        for statement in self.written.root.conditional:
            if not (listed := self.listed(statement.formula)) or listed[0] in self.tables:
                continue
            (x, numbers), self.owner = listed, (statement.name, statement.place)
            if self.nodes[x].op != "var" or (self.grids.is_whole(x) and self.spans.width(x) <= 2):
                continue
            if self.grids.is_whole(x):
                encoding, values = self.confine(x, numbers, self.root)
            else:
                encoding, values = self.encoded(x, numbers, self.root), dict(enumerate(numbers))
            if values:
                self.tables[x] = View(encoding, values)
            yield statement

    def channel(self, element: int, value: int, draft: Draft) -> None:
        """``y[x] == 3`` implies ``x == k -> y[k] == 3``, which is tighter where each y[k] is encoded."""
        if self.nodes[element].op != "element" or self.nodes[value].op != "const":
            return
        (subscripts, entries), variable_of = self.entries(element), self.tabulation.variable_of
        if None in map(variable_of, entries.values()) or not self.are_whole((element, value)):
            return
        (encoding, keys), wanted = self.keys(subscripts, entries, draft), exact(self.nodes[value].number)
        for k, key in keys.items():
            variable = variable_of(entries[key])
            assert variable is not None
            fitting = [j for j, v in enumerate(self.tabulated(entries[key], variable)) if v == wanted]
            truth = self.union(self.encoding(variable, self.root, None), fitting)
            self.state(draft, self.graph.add("implies", (*self.booleans([encoding.terms[k]]), truth)))

    def are_whole(self, formulas: Sequence[int]) -> bool:
        return all(map(self.grids.is_whole, formulas))

    def are_narrow(self, formulas: Sequence[int], draft: Draft) -> bool:
        return all(
            k in draft.encodings
            or self.tabulation.variable_of(k) is not None
            or self.spans.width(k) <= most_values(len(formulas))
            for k in formulas
        )

    def all_different(self, formulas: Sequence[int], draft: Draft) -> int:
        if self.are_narrow(formulas, draft):
            return self.assignment(formulas, draft)
        pairs = combinations([self.formula(k, draft) for k in formulas], 2)
        equal = self.booleans([self.trichotomy(None, left, right, draft)[1] for left, right in pairs])
        return self.graph.add("not", (self.any_of(equal),))

    def assignment(self, formulas: Sequence[int], draft: Draft) -> int:
        """No value is taken twice. If there are no more values than formulas, each is taken once."""
        takers = defaultdict(list)
        for formula in formulas:
            if (node := self.nodes[formula]).op == "const":
                takers[exact(node.number)].append(self.graph.constant(1))
                continue
            for value, booleans in self.groups(self.view(formula, draft)).items():
                takers[value] += booleans
        op = "exactly" if len(takers) == len(formulas) else "atmost"
        counts = [
            self.graph.add(op, tuple(each), 1) for each in takers.values() if each[1:] or op != "atmost"
        ]
        return self.graph.add("and", tuple(counts)) if counts else self.graph.constant(1)

    def keep_apart(self, formulas: Sequence[int], draft: Draft) -> None:
        """Of each pair of integers, one is the smaller."""
        known = [self.formula(k, draft) for k in formulas]
        for each in known:
            self.need(draft, each)
        for left, right in combinations(known, 2):
            less, more = self.choice(draft, 2)
            self.constrain(less, left, "<=", right, strict=True)
            self.constrain(more, left, ">=", right, strict=True)

    def remainder(self, position: int, draft: Draft) -> int:
        """``mod(n, m)`` has the sign of m, so each sign that m may have is a branch."""
        if self.tabulation.variable_of(position) is not None:
            view = self.view(position, draft)
            return self.table(View(view.encoding, {k: constant(v) for k, v in view.values.items()}))
        dividend, divisor = self.nodes[position].operands
        n, m, (least, most) = self.formula(dividend, draft), self.formula(divisor, draft), self.spans(divisor)
        if least >= 1 or most <= -1:
            return self._remainder(n, m, m, 1 if least >= 1 else -1, draft)
        signs = [1, -1] if least < 0 < most else [1 if most > 0 else -1]
        self.need(draft, n)
        self.need(draft, m)
        branches = list(zip(self.choice(draft, len(signs)), signs, strict=True))
        for term, sign in branches:
            self.add_row(term, m, ">=" if sign > 0 else "<=", self.graph.constant(sign))
        self.tested([term for term, _ in branches])
        values = []
        for term, sign in branches:
            # It equals m in its branch, and shows interval arithmetic that the quotient is finite.
            clamped = self.graph.add("max" if sign > 0 else "min", (m, self.graph.constant(sign)))
            values.append((term, self._remainder(n, m, clamped, sign, term)))
        return self.case(position, draft, values)

    def _remainder(self, n: int, m: int, clamped: int, sign: int, draft: Draft) -> int:
        """``n - m*q`` lies between 0 and ``m - sign`` for just one integer q, the floor of n/m."""
        add, number = self.graph.add, self.graph.constant
        quotient = add("floor", (add("div", (n, clamped)),), UNROUNDED)
        rest = add("sum", (n, add("neg", (add("mul", (m, quotient)),))), UNROUNDED)
        least, most = (number(0), add("sum", (m, number(-sign))))[::sign]
        self.add_row(draft, least, "<=", rest, defining=True)
        self.add_row(draft, rest, "<=", most, defining=True)
        return rest

    def may_be_undefined(self, position: int) -> bool:
        """An `element` whose subscript may be no member, or a `mod` whose divisor may be 0."""
        op, operands, _ = self.nodes[position]
        if op == "mod":
            least, most = self.spans(operands[1])
            return least <= 0 <= most
        members = self.by_member(position)
        return self.spans.width(operands[0]) > len(members) or any(
            value not in members for value in self.spans.wholes(operands[0])
        )
