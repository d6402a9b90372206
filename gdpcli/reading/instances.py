"""The names of instances, as the command line and stored results write them."""

from collections.abc import Mapping

from gdpcli.model.moments import meaning
from gdpcli.model.problem import Model
from gdpcli.reading.formulas.symbols import Key, labels_in, member_from


def split_name(text: str) -> tuple[str, Key]:
    """``cap[north, 1]`` as a name and its subscripts."""
    name, bracket, rest = text.strip().partition("[")
    inside = rest.removesuffix("]").strip()
    if inside[:1] in ("'", '"') and inside[0] == inside[-1] and inside.count(inside[0]) == 2:
        return name.strip(), (member_from(inside[1:-1]),)
    return name.strip(), tuple(map(member_from, labels_in(inside))) if bracket else ()


def respelt[T](values: Mapping[str, T], model: Model) -> dict[str, T]:
    """Values by the names of variables or expressions, with dates and times spelt as in the model."""
    names = dict.fromkeys(
        (*(each.name for each in model.variables), *(name for name, _ in model.expressions))
    )
    strangers = [name for name in values if name not in names]
    if not strangers:
        return dict(values)
    lacking = {_meaning(name): name for name in reversed(names) if name not in values}
    spelt = {name: lacking.pop(_meaning(name), name) for name in strangers}
    return {spelt.get(name, name): value for name, value in values.items()}


def _meaning(text: str) -> tuple[object, ...]:
    """Quotes are dropped too, so that x[Portland, OR] finds x['Portland, OR']."""
    name, _, rest = text.partition("[")
    return name, *meaning(tuple(labels_in(rest)))
