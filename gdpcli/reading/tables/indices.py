"""The indices of a parameter, and the member of each that a cell names."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from gdpcli.model.moments import Moment, moment_of
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.lookup_errors import member_hint, placed
from gdpcli.reading.formulas.scalars import Formulas, Heading
from gdpcli.reading.formulas.symbols import Key, Member, Members, member_among, show
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables.headings import folded, headings_for
from gdpcli.reading.tables.inline import Surplus
from gdpcli.reading.tables.numbers import amount_in, check_unspoilt, is_spoilt
from gdpcli.reading.tables.table import Table


class Origin(NamedTuple):
    """The column that a set, or one part of its tuples, was read from, and the member in each text there."""

    table: Table
    column: int
    members: Mapping[str, Member]


class Index:
    """One subscript of a parameter. `names` are the headings that would name its column."""

    def __init__(self, members: Iterable[Member], decimal: str | None = None) -> None:
        self.members = dict.fromkeys(members)
        self.decimal = decimal
        self.names: set[str] = set()
        self.origin: Origin | None = None
        self._found: dict[str, Member | None] = {}

    def find(self, cell: Node) -> Member | None:
        """The member that a cell names. Its own spelling wins, and any other must leave no doubt."""
        if cell.text not in self._found:
            self._found[cell.text] = None if is_spoilt(cell) else self._member_in(cell)
        return self._found[cell.text]

    def outside(self, cell: Node) -> Fault:
        """The error of a cell that names no member."""
        check_unspoilt([cell])
        hint = member_hint(member_among(cell.text, ()), self.members)
        if not cell.text:
            return Fault("this row lacks an index", hint, node=cell)
        if not hint.endswith("?"):
            hint += "; to pass over the others, add 'others: ignore'"
        return Surplus(f"'{cell.text}' is outside its set", hint, node=cell)

    def share(self, cells: Sequence[Node]) -> float:
        """Of the cells that name members."""
        return sum(self.find(cell) is not None for cell in cells) / max(len(cells), 1)

    def _member_in(self, cell: Node) -> Member | None:
        if cell.text in self.members:
            return cell.text
        if self.origin and (member := self.origin.members.get(cell.text)) in self.members:
            return member
        for number in self._numbers_in(cell):
            if number in self.members:
                return number
        moment = moment_of(cell.text)
        alike = self._alike.get(folded(cell.text) if moment is None else moment, [])
        return alike[0] if len(alike) == 1 else None

    def _numbers_in(self, cell: Node) -> list[float | None]:
        amount = None if cell.text.isalpha() else amount_in(cell)
        if amount is None:
            return []
        if self.decimal:
            return [amount.under(self.decimal)]
        # 1,000 is not the number 1, though 0,5 is a half and 1.000 may be either.
        is_grouped = "," in cell.text and amount.point is not None and (amount.comma or 0) % 1 == 0
        return [amount.point] if is_grouped else [amount.point, amount.comma]

    @cached_property
    def _alike(self) -> dict[str | Moment, list[Member]]:
        alike: dict[str | Moment, list[Member]] = {}
        for member in self.members:
            moment = moment_of(member)
            alike.setdefault(folded(show(member)) if moment is None else moment, []).append(member)
        return alike


def indices_of(
    formulas: Formulas,
    heading: Heading,
    keys: Sequence[Key],
    origins: Mapping[str, Sequence[Origin]],
    decimal: str | None,
) -> list[Index]:
    """A table may also hold members that the declaration's filters leave out."""
    indices = [Index(column, decimal) for column in zip(*keys, strict=False)]
    loops = [clause for clause in heading.clauses if clause.op == "for"]
    taken = {folded(name.text) for loop in loops for name in loop.operands[1:]}
    rest = indices
    for loop, members in zip(loops, _sets_of(formulas, heading), strict=True):
        domain, *names = loop.operands
        own, rest = rest[: members.arity], rest[members.arity :]
        for index, column in zip(own, zip(*members.keys, strict=True), strict=False):
            index.members.update(dict.fromkeys(column))
        for index, name in zip(own, names if len(names) == len(own) else (), strict=False):
            index.names = {folded(name.text)} | (
                headings_for(domain.text) - taken if len(own) == 1 else set()
            )
        for index, origin in zip(own, origins.get(domain.text, ()), strict=False):
            index.origin = origin
    return indices


def _sets_of(formulas: Formulas, heading: Heading) -> list[Members]:
    """Those of the declaration's loops, at its first instance."""
    bindings, _ = next(iter(formulas.instances(heading, {})))
    domains = (clause.operands[0] for clause in heading.clauses if clause.op == "for")
    try:
        return [formulas.expander.members(domain, bindings) for domain in domains]
    except Fault as fault:
        raise placed(fault, heading.node, {}) from None
