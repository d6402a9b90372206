"""Finds the filters that compare an index with a member that its set lacks, as in ``if m != 'Fbe'``."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from types import NoneType
from typing import Protocol

from gdpcli.model.moments import moment_of
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.filters import Evaluator, mentions, word_of
from gdpcli.reading.formulas.lookup_errors import member_hint
from gdpcli.reading.formulas.symbols import Bindings, Key, Member, show
from gdpcli.reading.formulas.syntax import Syntax


class Subscripts(Evaluator, Protocol):
    member_names: set[Member]

    def subscript(self, tree: Syntax, bindings: Bindings) -> Member | Key: ...


def cautions(evaluator: Subscripts, clauses: Sequence[Syntax], bindings: Bindings) -> Iterator[Fault]:
    """Only sets and members that no index changes are looked at, since the others lack some by design."""
    indices = {*bindings, *(name.text for clause in clauses for name in clause.operands[1:])}
    domains: dict[str, tuple[Syntax, int | None]] = {}
    for clause in clauses:
        first, *names = clause.operands
        domains |= {name.text: (first, k if names[1:] else None) for k, name in enumerate(names)}
        for index, relation, other in _comparisons(first) if clause.op == "if" else ():
            if index in domains and not any(mentions(each, indices) for each in (domains[index][0], other)):
                with suppress(Fault):  # it is raised again at the turn that meets it
                    yield from _judged(evaluator, index, *domains[index], relation, other)


def _comparisons(test: Syntax) -> Iterator[tuple[str, str, Syntax]]:
    """Each word in a filter, with a relation and what that compares it with."""
    if test.op in ("and", "or", "not"):
        for operand in test.operands:
            yield from _comparisons(operand)
    elif test.op == "in" and test.operands[1].op == "list":
        yield from ((word_of(test.operands[0]), "in", item) for item in test.operands[1].operands)
    elif test.op == "compare":
        left = test.operands[0]
        for link in test.operands[1:]:
            (right,) = link.operands
            yield from ((word_of(left), link.text, right), (word_of(right), link.text, left))
            left = right


def _judged(
    evaluator: Subscripts, index: str, domain: Syntax, part: int | None, relation: str, other: Syntax
) -> Iterator[Fault]:
    wanted = evaluator.subscript(other, {})
    is_name = isinstance(wanted, str) and moment_of(wanted) is None
    if relation != "in" and word_of(other) == wanted and wanted not in evaluator.member_names:
        return  # an unknown name, which is an error
    if (
        relation not in ("==", "!=", "in") and not is_name
    ):  # a number or a moment may well lie between members
        return
    keys: Collection[Key] = evaluator.members(domain, {}).keys
    keys = keys if part is None else dict.fromkeys(key[part : part + 1] for key in keys)
    key = wanted if isinstance(wanted, tuple) else (wanted,)
    if keys and evaluator.spellings.as_in(keys, key) not in keys and not _is_of_another_kind(key, keys):
        cause = f"this filter compares '{index}' with '{show(key)}', which is not in its set"
        yield Fault(cause, member_hint(wanted, keys), at=other.at)


def _is_of_another_kind(key: Key, keys: Collection[Key]) -> bool:
    """Than a set of dates or times. The comparison itself warns of that, in better words."""
    kind = type(moment_of(next(iter(keys))[0]))
    is_name = isinstance(key[0], str) and moment_of(key[0]) is None
    return len(key) == 1 and kind is not NoneType and not is_name and type(moment_of(key[0])) is not kind
