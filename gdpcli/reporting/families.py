"""Values by their indices, as tables: the last index across, and the others down."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gdpcli.model.moments import moment_of
from gdpcli.model.names import Subscripts, parted

SPARSEST = 4  # cells for each value; an emptier matrix is a list
FEWEST_SPARSE = 60  # values; a smaller table is taken in at a glance, with all its zeros


class Matrix[T](NamedTuple):
    across: list[str]
    rows: dict[Subscripts, list[T | None]]


def families[T](values: Mapping[str, T]) -> tuple[dict[str, T], dict[str, dict[Subscripts, T]]]:
    """Those without an index, and the others by their stems. A name that fits no family stands alone."""
    alone, found = {}, dict[str, dict[Subscripts, T]]()
    for name, value in values.items():
        stem, key = parted(name)
        family = found.get(stem, {})
        if stem and key and key not in family and len(key) == len(next(iter(family), key)):
            found.setdefault(stem, family)[key] = value
        else:
            alone[name] = value
    return alone, found


def as_matrix[T](family: Mapping[Subscripts, T]) -> Matrix[T] | None:
    """None for one index, or if most cells would be empty."""
    down, across = dict.fromkeys(key[:-1] for key in family), in_order(key[-1] for key in family)
    if () in down or len(down) * len(across) > SPARSEST * len(family):
        return None
    return Matrix(across, {head: [family.get((*head, last)) for last in across] for head in down})


def is_sparse(family: Mapping[Subscripts, object]) -> bool:
    """Whether it is large and mostly 0, so that a list of the rest says more than a table."""
    return len(family) > FEWEST_SPARSE and SPARSEST * sum(value != 0 for value in family.values()) <= len(
        family
    )


def is_off(term: str) -> bool:
    """Whether its name says that nothing happens."""
    return term in ("no", "off", "closed", "idle", "none") or term.startswith("not ")


def are_times(members: Iterable[str]) -> bool:
    return all(moment_of(each) is not None for each in members)


def in_order(members: Iterable[str]) -> list[str]:
    """Whole numbers are sorted, since the first row of a triangle may lack some."""
    distinct = list(dict.fromkeys(members))
    return (
        sorted(distinct, key=lambda each: (len(each), each))
        if all(map(str.isdecimal, distinct))
        else distinct
    )


def alike[T](found: Mapping[str, Mapping[Subscripts, T]]) -> Iterable[list[str]]:
    """The stems, in groups that have the same subscripts."""
    groups: dict[tuple[Subscripts, ...], list[str]] = {}
    for stem, family in found.items():
        groups.setdefault(tuple(family), []).append(stem)
    return groups.values()


def choices(selection: Mapping[str, list[str]]) -> dict[str, str]:
    """Each disjunction's terms, without the subscripts that they just inherit."""

    def short(term: str, inherited: Subscripts) -> str:
        stem, key = parted(term)
        if not inherited or key[: len(inherited)] != inherited:
            return term
        return f"{stem}[{','.join(own)}]" if (own := key[len(inherited) :]) else stem

    return {
        name: ", ".join(short(term, parted(name)[1]) for term in terms) for name, terms in selection.items()
    }


def cost_parts(costs: Mapping[str, float | None], selection: Mapping[str, list[str]]) -> dict[str, float]:
    """The costs, with those of an indexed term added up."""
    terms, parts = {term for each in selection.values() for term in each}, dict[str, float]()
    for name, cost in costs.items():
        stem, key = parted(name) if name in terms else (name, ())
        label = f"{stem}[...]" if key else name
        parts[label] = parts.get(label, 0.0) + (cost or 0.0)
    return parts
