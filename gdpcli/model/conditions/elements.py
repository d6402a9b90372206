"""The element constraint, ``price[pick]``, through the Booleans of its subscripts' values.

A table of numbers is linear in those Booleans, and so is any function of it. Other entries make a `case`,
whose disjunction the solver relaxes by its hull (Balas, 1985).
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from gdpcli.limits import Limits
from gdpcli.model.conditions.drafts import Draft
from gdpcli.model.conditions.encodings import Encoder, View
from gdpcli.model.constants import fold
from gdpcli.model.problem import Model
from gdpcli.operators.table import FUNCTIONS

Entries = dict[tuple[int, ...], int]

_FOLDED = frozenset(("sum", "neg", "mul", "div", "pow", "min", "max", "lmtd", *FUNCTIONS))


class Elements(Encoder):
    def __init__(self, written: Model, limits: Limits) -> None:
        super().__init__(written, limits)
        self.tables: dict[int, View] = {}
        """The formulas that take one of some numbers, by the term of an encoding."""
        self._cliques: dict[int, set[int]] = defaultdict(set)
        """For each formula, the `alldiff` constraints at the root that it is in."""
        for statement in written.root.conditional:
            op, operands, _ = self.nodes[statement.formula]
            for operand in operands if op == "alldiff" else ():
                self._cliques[operand].add(statement.formula)

    def entries(self, element: int) -> tuple[tuple[int, ...], Entries]:
        """Its subscripts, and its entries by their values. ``d[i, j]`` is an element of elements."""
        subscripts: list[int] = []
        entries: Entries = {(): element}
        while len(heads := {self._subscript(each) for each in entries.values()}) == 1 and -1 not in heads:
            subscripts += heads
            entries = {
                (*key, member): entry
                for key, each in entries.items()
                for member, entry in self.by_member(each).items()
            }
        return tuple(subscripts), entries

    def _subscript(self, formula: int) -> int:
        op, operands, _ = self.nodes[formula]
        return operands[0] if op == "element" else -1

    def by_member(self, element: int) -> dict[int, int]:
        operands = self.nodes[element].operands
        pairs = zip(operands[1::2], operands[2::2], strict=True)
        return {int(self.nodes[member].number): entry for member, entry in pairs}

    def element(self, position: int, draft: Draft) -> int:
        subscripts, entries = self.entries(position)
        encoding, keys = self.keys(subscripts, entries, draft)
        found = {k: entries[key] for k, key in keys.items()}
        if all(self.nodes[each].op == "const" for each in found.values()):
            return self.table(View(encoding, {k: self.nodes[each].number for k, each in found.items()}))
        pairs = zip(self.terms_of(View(encoding, found), draft), found.values(), strict=True)
        return self.case(position, draft, [(term, self.formula(entry, term)) for term, entry in pairs])

    def keys(self, subscripts: tuple[int, ...], entries: Entries, draft: Draft) -> View:
        """The values of the subscripts, which in this scope must have an entry."""
        if (name := (subscripts, tuple(entries))) not in draft.encodings:
            views = [self.view(x, draft, {key[k] for key in entries}) for k, x in enumerate(subscripts)]
            if len(views) == 1:
                return View(views[0].encoding, {k: (int(v),) for k, v in views[0].values.items()})
            groups, apart = [self.groups(each) for each in views], self._apart(subscripts)
            keys = [key for key in entries if all(v in own for v, own in zip(key, groups, strict=True))]
            if not (keys := [key for key in keys if all(key[i] != key[j] for i, j in apart)]):
                self.state(draft, self.graph.constant(0))
                return View(views[0].encoding, {})
            draft.encodings[name] = self.joint(draft, groups, keys)
        return View(draft.encodings[name], dict(enumerate(draft.encodings[name].values)))

    def _apart(self, subscripts: Sequence[int]) -> list[tuple[int, int]]:
        """The pairs of them that are never equal."""
        pairs = combinations(enumerate(subscripts), 2)
        return [(i, j) for (i, x), (j, y) in pairs if x != y and self._cliques[x] & self._cliques[y]]

    def table(self, view: View) -> int:
        total = self.weighted((view.encoding.terms[k], number) for k, number in view.values.items())
        if view.values:
            self.tables[total] = view
        return total

    def distributed(self, position: int, operands: Sequence[int], draft: Draft) -> int | None:
        """An operation on tables, carried out for each of their entries, if that makes it linear."""
        op, views = self.nodes[position].op, [self.tables[k] for k in operands if k in self.tables]
        if not views or op not in _FOLDED:
            return None
        others = [k for k in operands if k not in self.tables and self.nodes[k].op != "const"]
        if not others and all(each.encoding is views[0].encoding for each in views):
            shared = [k for k in views[0].values if all(k in each.values for each in views)]
            values = {k: fold(op, [self._entry(each, k) for each in operands]) for k in shared}
            is_defined = values and all(map(math.isfinite, values.values()))
            return self._folded(op, operands, View(views[0].encoding, values)) if is_defined else None
        if op in ("mul", "div") and operands[1] in self.tables:
            return self._scaled(position, operands[0], self.tables[operands[1]], draft)
        return self._scaled(position, operands[1], views[0], draft) if op == "mul" else None

    def _folded(self, op: str, operands: Sequence[int], view: View) -> int:
        """What is linear already stays as it is, which is shorter."""
        is_number = [self.nodes[k].op == "const" for k in operands]
        if not (op in ("sum", "neg") or (op == "mul" and any(is_number)) or (op == "div" and is_number[1])):
            return self.table(view)
        self.tables[position := self.graph.add(op, tuple(operands))] = view
        return position

    def _entry(self, formula: int, term: int) -> float:
        return self.tables[formula].values[term] if formula in self.tables else self.nodes[formula].number

    def _scaled(self, position: int, x: int, table: View, draft: Draft) -> int | None:
        """``price[pick]*x`` is a multiple of x in each term. Their hull needs the bounds of x."""
        factors = list(table.values.values())
        if self.nodes[position].op == "div":
            factors = [fold("div", (1.0, each)) for each in factors]
        if not all(map(math.isfinite, [*factors, self.magnitudes(x)[1]])):
            return None
        self.need(draft, x)
        multiples = [self.graph.add("mul", (self.graph.constant(each), x)) for each in factors]
        return self.case(position, draft, list(zip(self.terms_of(table, draft), multiples, strict=True)))
