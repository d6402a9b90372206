"""Values as tables by index: names with one index side by side, and those with more as matrices."""

from collections.abc import Iterator, Mapping, Sequence
from xml.etree.ElementTree import Element

from gdpcli.reporting.answer import cell_text
from gdpcli.reporting.families import Matrix, Subscripts, alike, as_matrix, families
from gdpcli.reporting.pages.markup import Content, folded, table, tag
from gdpcli.reporting.pages.style import SERIES_COLOURS
from gdpcli.reporting.text import counted

MOST_COLUMNS = 6
"""Of names that share a table. A matrix with twice as many is turned, if that makes it narrower."""
WIDEST_MATRIX = 30  # columns; a wider table does not fit a page
LARGEST_OPEN = 400
"""A table with more values than this is folded."""

Family = Mapping[Subscripts, Content]


def value_tables(values: Mapping[str, float | None]) -> Element:
    return _tables({name: _cell(value) for name, value in values.items()})


def choice_tables(choices: Mapping[str, str]) -> Element:
    """Each term has its colour."""
    colours = {term: k % SERIES_COLOURS for k, term in enumerate(dict.fromkeys(choices.values()))}
    return _tables(
        {n: tag("span", tag("span", term), class_=f"word s{colours[term]}") for n, term in choices.items()}
    )


def _tables(cells: Mapping[str, Content]) -> Element:
    return tag("div", *_blocks(*families(cells)), class_="blocks")


def _blocks(alone: Mapping[str, Content], indexed: Mapping[str, Family]) -> Iterator[Element]:
    if alone:
        yield _block("Without an index", len(alone), table(("", ""), alone.items(), "<>"))
    for stems in alike(indexed):
        matrices = {stem: matrix for stem in stems if (matrix := as_matrix(indexed[stem]))}
        if any(min(map(len, matrix)) <= WIDEST_MATRIX for matrix in matrices.values()):
            yield from (_matrix(stem, matrix, len(indexed[stem])) for stem, matrix in matrices.items())
        else:
            for first in range(0, len(stems), MOST_COLUMNS):
                yield _side_by_side({stem: indexed[stem] for stem in stems[first : first + MOST_COLUMNS]})


def _matrix(stem: str, matrix: Matrix[Content], size: int) -> Element:
    grid: list[Sequence[Content]] = [["", *matrix.across]]
    grid += [[",".join(head), *row] for head, row in matrix.rows.items()]
    headings, *rows = (
        zip(*grid, strict=True) if len(matrix.across) > max(2 * MOST_COLUMNS, len(grid)) else grid
    )
    return _block(stem, size, table(headings, rows, "<" + ">" * (len(headings) - 1)))


def _side_by_side(group: Mapping[str, Family]) -> Element:
    rows = [
        [",".join(key), *(family[key] for family in group.values())] for key in next(iter(group.values()))
    ]
    content = table(["", *group], rows, "<" + ">" * len(group))
    return _block(", ".join(group), len(rows) * len(group), content)


def _block(title: str, size: int, content: Element) -> Element:
    if size > LARGEST_OPEN:
        return folded(f"{title} ({counted(size, 'value')})", content)
    return tag("div", tag("h3", title), content)


def _cell(value: float | None) -> Content:
    if value is True:
        return tag("strong", "✓ yes", class_="good")
    return cell_text(value) if value else tag("span", cell_text(value), class_="faint")
