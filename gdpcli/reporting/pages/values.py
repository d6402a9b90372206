"""Values as tables by index: names with one index side by side, and those with more as matrices."""

from collections.abc import Iterator, Mapping, Sequence
from xml.etree.ElementTree import Element

from gdpcli.reporting.pages.markup import Content, folded, table, tag
from gdpcli.reporting.text import counted, number

MOST_COLUMNS = 6
"""Of names that share a table. A matrix with more is turned, if that makes it narrower."""

WIDEST_MATRIX = 30  # columns; a wider table does not fit a page
LARGEST_OPEN = 400
"""A table with more values than this is folded."""

Family = dict[str, float]
"""The instances of one name, by the text between their brackets."""


def value_tables(values: Mapping[str, float]) -> Element:
    families: dict[str, Family] = {}
    for name, value in values.items():
        stem, _, subscripts = name.partition("[") if name.endswith("]") else (name, "", "")
        families.setdefault(stem, {})[subscripts.removesuffix("]")] = value
    return tag("div", *_blocks(families), class_="blocks")


def _blocks(families: Mapping[str, Family]) -> Iterator[Element]:
    alike: dict[tuple[str, ...], list[str]] = {}
    for name, family in families.items():
        alike.setdefault(tuple(family), []).append(name)
    for subscripts, names in alike.items():
        if subscripts == ("",):
            rows = [(name, _cell(families[name][""])) for name in names]
            yield _block("Without an index", len(rows), table(("", ""), rows, "<>"))
        elif layout := _matrix_layout(subscripts):
            yield from (_matrix(name, families[name], *layout) for name in names)
        else:
            for first in range(0, len(names), MOST_COLUMNS):
                yield _side_by_side({name: families[name] for name in names[first : first + MOST_COLUMNS]})


def _matrix_layout(subscripts: tuple[str, ...]) -> tuple[list[str], list[str]] | None:
    """The last index runs across and the others down, unless that would be too wide or mostly empty."""
    splits = [each.rpartition(",") for each in subscripts]
    down = list(dict.fromkeys(head for head, _, _ in splits))
    across = list(dict.fromkeys(last for _, _, last in splits))
    narrow = min(len(down), len(across)) <= WIDEST_MATRIX
    if all(down) and narrow and len(down) * len(across) <= 4 * len(subscripts):
        return down, sorted(across, key=int) if all(map(str.isdecimal, across)) else across
    return None


def _matrix(name: str, family: Family, down: list[str], across: list[str]) -> Element:
    grid: list[Sequence[Content]] = [["", *across]]
    grid += [[head, *(_cell(family.get(f"{head},{last}")) for last in across)] for head in down]
    headings, *rows = zip(*grid, strict=True) if len(across) > max(MOST_COLUMNS, len(down)) else grid
    return _block(name, len(family), table(headings, rows, "<" + ">" * (len(headings) - 1)))


def _side_by_side(families: Mapping[str, Family]) -> Element:
    subscripts = next(iter(families.values()))
    rows = [[each, *(_cell(family[each]) for family in families.values())] for each in subscripts]
    content = table(["", *families], rows, "<" + ">" * len(families))
    return _block(", ".join(families), len(rows) * len(families), content)


def _block(title: str, size: int, content: Element) -> Element:
    if size > LARGEST_OPEN:
        return folded(f"{title} ({counted(size, 'value')})", content)
    return tag("div", tag("h3", title), content)


def _cell(value: float | None) -> Content:
    if value is None:
        return None
    text = str(value).lower() if isinstance(value, bool) else number(value)
    return text if value else tag("span", text, class_="faint")
