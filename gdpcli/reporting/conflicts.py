"""A conflict and a repair in words, for the terminal and the page alike."""

import re
import shlex
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

from gdpcli.errors import Place
from gdpcli.infeasibility import Bound, Change, Conflict, Member, Repair, Shortfall, decimal_sum
from gdpcli.model.names import Subscripts, parted
from gdpcli.model.problem import Constraint, Disjunction, Model, Proposition
from gdpcli.reporting.folding import folded_names
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.text import counted, number

DIGITS = 6
MOST_VALUES = 3  # of the bounds of one family; with more, the line gives their range
MOST_SUGGESTED = 3  # names

_NUMBERED = re.compile(r"(?:constraints|logic)\[\d+\](?=\[|$)")


class Line(NamedTuple):
    """Some members or bounds of one family, and their part in the shortfall."""

    text: str
    size: int
    role: str
    place: str


def conflict_title(conflict: Conflict) -> str:
    if not conflict.members:
        return "No constraint is at fault: the bounds and the objective's domain leave no point"
    remark = "none can be left out" if conflict.minimal else "fewer may be enough"
    return f"These cannot hold together within the bounds ({remark})"


def member_lines(conflict: Conflict, model: Model, complete: bool) -> list[list[Line]]:
    """The lines of each family."""
    root, shares = model.written.root, _shares(conflict)
    parts: list[Constraint | Proposition | Disjunction] = [*root.constraints, *root.conditional]
    parts += [*root.logic, *root.disjunctions]
    places = {place for _, place in conflict.members}
    families = _grouped((part.name, part.place) for part in parts if part.place in places)
    found = []
    for (stem, length, place), names in _grouped(conflict.members).items():
        patterns = folded_names(stem, names, list(families[stem, length, place]), complete)
        roles = (_role(shares.get((names[key], place), 0.0) for key in keys) for _, keys in patterns)
        pairs = zip(patterns, roles, strict=True)
        found.append(
            [
                Line(Legend(model.labels).named(text), len(keys), role, str(place or ""))
                for (text, keys), role in pairs
            ]
        )
    return found


def bound_lines(conflict: Conflict, model: Model, complete: bool) -> list[list[Line]]:
    variables, shares = model.written.variables, _shares(conflict)
    places = {each.name: each.place for each in variables}
    used = {places[bound.variable] for bound in conflict.used_bounds}
    families = _grouped((each.name, each.place) for each in variables if each.place in used)
    groups = defaultdict[tuple[str, int, Place | None, str], dict[Subscripts, Bound]](dict)
    for bound in conflict.used_bounds:
        stem, key = _parted(bound.variable)
        groups[stem, len(key), places[bound.variable], bound.relation][key] = bound
    found = []
    for (stem, length, place, relation), bounds in groups.items():
        lines = []
        for alike in _by_value(bounds):
            for text, keys in folded_names(stem, alike, list(families[stem, length, place]), complete):
                values = sorted({bounds[key].value for key in keys})
                value = number(values[0]) + (f" to {number(values[-1])}" if values[1:] else "")
                role = _role(shares.get(bounds[key], 0.0) for key in keys)
                label = f": {model.labels[stem]}" if stem in model.labels else ""
                lines.append(Line(f"{text} {relation} {value}{label}", len(keys), role, str(place or "")))
        found.append(lines)
    return found


def shortfall_sentence(shortfall: Shortfall) -> str:
    """With as many digits as it takes to tell the two apart."""
    needed, available = shortfall.needed, shortfall.available
    digits = next((k for k in range(DIGITS, 16) if number(needed, k) != number(available, k)), 16)
    return (
        f"{number(needed, digits)} is needed, and at most {number(available, digits)} can be had: "
        f"at least {number(needed - available, DIGITS)} short."
    )


def repair_flags(conflict: Conflict, model: Model) -> str:
    """For the conflict's constraints, those with a share if any has one; or else for its bounds.

    Whole families are named, since the same may go wrong at other subscripts.
    """
    rows, shares = {(row.name, row.place) for row in model.written.root.constraints}, _shares(conflict)
    members = [member for member in conflict.members if member in rows]
    booleans = {each.name for each in model.variables if each.kind == "boolean"}
    names = [name for name, _ in [member for member in members if member in shares] or members]
    names = names or [bound.variable for bound in conflict.used_bounds if bound.variable not in booleans]
    stems = dict.fromkeys(_parted(name)[0] for name in names)
    chosen = ["all"] if members and len(stems) > MOST_SUGGESTED else list(stems)[:MOST_SUGGESTED]
    return " ".join(f"--repair {shlex.quote(name)}" for name in chosen)


def repair_title(repair: Repair) -> str:
    if repair.point is None:
        return "No repair"
    kind = "The least repair" if repair.is_least else "A repair, not proven least"
    return f"{kind}: {counted(len(repair.steps), 'change')}"


def change_cells(change: Change, legend: Legend) -> tuple[str, str, str]:
    """Its name, what is wrong, and what to do."""
    name, amount, before, end = change
    label = legend.label(name.removesuffix(f".{end}") if end else name.partition("#")[0])
    name, size = f"{name}: {label}" if label else name, number(abs(amount), DIGITS)
    if end:
        fault = f"{size} short" if end == "upper" else f"{size} too high"
    else:
        fault = f"{size} short on the {'right' if amount > 0 else 'left'}"
    if before is not None:
        return name, fault, f"{number(before, 10)} becomes {number(decimal_sum(before, amount), 10)}"
    return name, fault, f"add {number(amount, 10)} to the right side"


def _shares(conflict: Conflict) -> Mapping[Member | Bound, float]:
    return conflict.shortfall.shares if conflict.shortfall else {}


def _role(shares: Iterable[float]) -> str:
    shares = list(shares)
    totals = {"needs": sum(x for x in shares if x > 0), "allows": -sum(x for x in shares if x < 0)}
    return ", ".join(f"{verb} {number(total, DIGITS)}" for verb, total in totals.items() if total)


def _parted(name: str) -> tuple[str, Subscripts]:
    """The number of an unnamed constraint belongs to its stem. A name with inner brackets is all stem."""
    if numbered := _NUMBERED.match(name):
        return numbered[0], parted(f"_{name[numbered.end() :]}")[1]
    stem, key = parted(name)
    return (stem, key) if key and name.startswith(f"{stem}[") else (name, ())


def _grouped[T: Hashable](named: Iterable[tuple[str, T]]) -> dict[tuple[str, int, T], dict[Subscripts, str]]:
    """The names by their subscripts, for each stem, number of subscripts and place."""
    found = defaultdict[tuple[str, int, T], dict[Subscripts, str]](dict)
    for name, place in named:
        stem, key = _parted(name)
        found[stem, len(key), place][key] = name
    return found


def _by_value(bounds: Mapping[Subscripts, Bound]) -> Iterator[set[Subscripts]]:
    values = dict.fromkeys(bound.value for bound in bounds.values())
    if len(values) > MOST_VALUES:
        yield set(bounds)
    else:
        yield from ({key for key, bound in bounds.items() if bound.value == value} for value in values)
