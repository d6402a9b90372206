"""What the names of `--repair` allow to change, and at what weight."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, NoReturn

from gdpcli.errors import Diagnostic, Place, ProblemError
from gdpcli.explaining.repair.sides import Side, sides_of
from gdpcli.hints import did_you_mean, listing
from gdpcli.infeasibility import End
from gdpcli.model.checking.magnitudes import Magnitudes
from gdpcli.model.checking.rounding import additive_terms
from gdpcli.model.evaluation import CONNECTIVES
from gdpcli.model.moments import meaning
from gdpcli.model.problem import Constraint, Model

ALL = "all"
ENDS: tuple[End, End] = "lower", "upper"

_BRACKETS = re.compile(r"\[(.*?)\](?=[.#]|$)", re.DOTALL)
_SUBSCRIPT = re.compile(r"""\s*(?:'([^']*)'\s*(?:,|$)|"([^"]*)"\s*(?:,|$)|([^,]+),?)""")


class Target(NamedTuple):
    """The side with some position in `sides_of` or, if there is an `end`, a bound of some variable."""

    position: int
    end: End | None = None


type Subscripts = tuple[str, ...]
type Family = dict[Subscripts, list[Target]]


def check_targets(model: Model, texts: Sequence[str]) -> None:
    """Raises `ProblemError` if one names nothing that may change."""
    weights_of(model.written, sides_of(model.written), texts)


def weights_of(written: Model, sides: Sequence[Side], texts: Sequence[str]) -> dict[Target, float]:
    """Where names overlap, the one that names fewer wins, and among equals the last. `all` never does."""
    names, defaults, named = _Names(written, sides), dict[Target, float](), []
    for text in texts:
        name, weight = _weighted(text)
        if name == ALL and ALL not in names.families:
            magnitudes = Magnitudes(written.graph, written.variables)
            rows = ((k, side.constraint) for k, side in enumerate(sides) if side.is_global)
            defaults = {Target(k): weight / _size(row, magnitudes) for k, row in rows}
        else:
            named.append(dict.fromkeys(names.find(name), weight))
    for weights in sorted(named, key=len, reverse=True):
        defaults |= weights
    return defaults


def _weighted(text: str) -> tuple[str, float]:
    name, equals, last = text.rpartition("=")
    if not equals or "]" in last:
        return text.strip(), 1.0
    try:
        weight = float(last)
    except ValueError:
        weight = math.nan
    if not 0 < weight < math.inf:
        _refuse(text, f"the weight must be a number above 0, not '{last}'", f"write {name}=2, or just {name}")
    return name.strip(), weight


def _size(row: Constraint, magnitudes: Magnitudes) -> float:
    """Its constant or, without one, the most that a bounded term can be. Failing both, 1."""
    graph = magnitudes.graph
    left, right = (
        math.fsum(graph.nodes[k].number for k in additive_terms(graph, side) if graph.nodes[k].op == "const")
        for side in (row.left, row.right)
    )
    sizes = (magnitudes(term)[1] for term in additive_terms(graph, row.left, row.right))
    return abs(left - right) or max(filter(math.isfinite, sizes), default=0.0) or 1.0


def _refuse(text: str, cause: str, hint: str = "") -> NoReturn:
    raise ProblemError(Diagnostic(cause, Place(f"--repair {text}"), hint))


def _parted(name: str) -> tuple[str, Subscripts]:
    pieces = _BRACKETS.split(name)
    found = (groups for inside in pieces[1::2] for groups in _SUBSCRIPT.findall(inside))
    return "".join(pieces[::2]).strip(), tuple(["".join(groups).strip() for groups in found])


def _truths(written: Model) -> set[int]:
    """The Booleans, and the binary variables that logic takes for such. They mean nothing beyond 0 and 1."""
    nodes = written.graph.nodes
    used = [each.formula for scope in written.scopes() for each in (*scope.logic, *scope.conditional)]
    for op, operands, _ in nodes:
        used += operands if op in CONNECTIVES else operands[: op == "if"]
    booleans = (j for j, each in enumerate(written.variables) if each.kind == "boolean")
    return {*booleans, *(int(nodes[k].number) for k in used if nodes[k].op == "var")}


class _Names:
    def __init__(self, written: Model, sides: Sequence[Side]) -> None:
        self.written = written
        self.families = defaultdict[str, Family](dict)
        for k, side in enumerate(sides):
            loop, bracket, _ = side.constraint.name.partition(
                "]["
            )  # constraints[2][north] is of constraints[2]
            for name in dict.fromkeys((loop + bracket[:1], side.constraint.name, side.label)):
                self._add(name, Target(k))
        self.truths = _truths(written)
        for j, variable in enumerate(written.variables):
            for end in ENDS if j not in self.truths else ():
                if math.isfinite(getattr(variable, end)):
                    self._add(variable.name, Target(j, end))
                    self._add(f"{variable.name}.{end}", Target(j, end))

    def _add(self, name: str, target: Target) -> None:
        stem, subscripts = _parted(name)
        self.families[stem].setdefault(subscripts, []).append(target)

    def find(self, name: str) -> list[Target]:
        stem, subscripts = _parted(name)
        if stem not in self.families:
            _refuse(name, *self._why_not(stem))
        family = self.families[stem]
        keys = _matching(list(family), subscripts) if subscripts else list(family)
        if not keys:
            spelt = [f"[{','.join(key)}]" for key in family if key]
            hint = f"it has {listing(spelt, most=3)}" if spelt else "it has no subscripts"
            hint = did_you_mean(f"[{','.join(subscripts)}]", spelt) or hint
            _refuse(name, f"'{stem}' has no instance [{', '.join(subscripts)}] that can change", hint)
        return [target for key in keys for target in family[key]]

    def _why_not(self, stem: str) -> tuple[str, str]:
        for name, kind in self._unchangeable():
            if _parted(name)[0] in (stem, stem.removesuffix(".lower"), stem.removesuffix(".upper")):
                return f"'{stem}' cannot change: it is {kind}", self._choices(stem)
        return f"the problem has no constraint or variable '{stem}'", self._choices(stem)

    def _choices(self, stem: str) -> str:
        stems = [
            each for each in self.families if not each.endswith((".lower", ".upper")) and "#" not in each
        ]
        inner = [each for each in stems if each.startswith(f"{stem}.") or each.endswith(f".{stem}")]
        if inner:
            return f"did you mean {listing([repr(each) for each in inner], 'or')}?"
        return did_you_mean(stem, [*stems, ALL]) or f"name {listing([ALL, *stems], 'or')}"

    def _unchangeable(self) -> Iterator[tuple[str, str]]:
        for j, each in enumerate(self.written.variables):
            yield each.name, "a Boolean" if j in self.truths else "a variable without such a bound"
        for scope in self.written.scopes():
            yield from ((each.name, "a disjunction") for each in scope.disjunctions)
            statements = *scope.logic, *scope.conditional
            yield from ((each.name, "logic, which has no right side") for each in statements)


def _matching(keys: list[Subscripts], typed: Subscripts) -> list[Subscripts]:
    """An exact spelling wins. Then come commas without quotes, and then other spellings, `*` and ranges."""
    if typed in keys:
        return [typed]
    if same := [key for key in keys if [p.strip() for part in key for p in part.split(",")] == list(typed)]:
        return same
    keys = [key for key in keys if len(key) == len(typed)]
    chosen = [_members(text, list(dict.fromkeys(key[k] for key in keys))) for k, text in enumerate(typed)]
    return [key for key in keys if all(part in some for part, some in zip(key, chosen, strict=True))]


def _members(text: str, members: list[str]) -> set[str]:
    if text in members:
        return {text}
    if text == "*":
        return set(members)
    if all(map(str.isdecimal, members)):
        members = sorted(members, key=int)
    meanings = [meaning((member,)) for member in members]
    ends = [meaning((end.strip(),)) for end in text.split("..")]
    if len(ends) > 2 or not all(end in meanings for end in ends):
        return set()
    return set(members[meanings.index(ends[0]) : meanings.index(ends[-1]) + 1])
