"""Values as tables by index: names with one index side by side, and those with more as matrices."""

from collections.abc import Iterator, Mapping, Sequence
from xml.etree.ElementTree import Element

from gdpcli.model.names import Subscripts
from gdpcli.reporting.answer import cell_text
from gdpcli.reporting.families import Matrix, alike, as_matrix, families, is_sparse
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.pages.markup import Content, folded, remark, table, tag
from gdpcli.reporting.pages.style import SERIES_COLOURS
from gdpcli.reporting.text import counted

MOST_COLUMNS = 6
"""Of names that share a table. A matrix with twice as many is turned, if that makes it narrower."""
WIDEST_MATRIX = 30  # columns; a wider table does not fit a page
LARGEST_OPEN = 400
"""A table with more values than this is folded."""

Family = Mapping[Subscripts, Content]


def value_tables(values: Mapping[str, float | None], legend: Legend) -> Element:
    alone, indexed = families(values)
    sparse = {stem: family for stem, family in indexed.items() if is_sparse(family)}
    dense = {stem: _cells(family) for stem, family in indexed.items() if stem not in sparse}
    lists = (_nonzeros(stem, family, legend) for stem, family in sparse.items())
    return tag("div", *_blocks(_cells(alone), dense, legend), *lists, class_="blocks")


def choice_tables(choices: Mapping[str, str], legend: Legend) -> Element:
    """Each term has its colour."""
    colours = {term: k % SERIES_COLOURS for k, term in enumerate(dict.fromkeys(choices.values()))}
    cells = {
        name: tag("span", tag("span", term), class_=f"word s{colours[term]}")
        for name, term in choices.items()
    }
    return tag("div", *_blocks(*families(cells), legend), class_="blocks")


def _cells[K](values: Mapping[K, float | None]) -> dict[K, Content]:
    return {key: _cell(value) for key, value in values.items()}


def _blocks(alone: Mapping[str, Content], indexed: Mapping[str, Family], legend: Legend) -> Iterator[Element]:
    if alone:
        rows = [(legend.named(name), cell) for name, cell in alone.items()]
        yield _block("Without an index", len(alone), table(("", ""), rows, "<>"))
    for stems in alike(indexed):
        matrices = {stem: matrix for stem in stems if (matrix := as_matrix(indexed[stem]))}
        if any(min(map(len, matrix)) <= WIDEST_MATRIX for matrix in matrices.values()):
            yield from (
                _matrix(stem, matrix, len(indexed[stem]), legend) for stem, matrix in matrices.items()
            )
        else:
            for first in range(0, len(stems), MOST_COLUMNS):
                yield _side_by_side(
                    {stem: indexed[stem] for stem in stems[first : first + MOST_COLUMNS]}, legend
                )


def _matrix(stem: str, matrix: Matrix[Content], size: int, legend: Legend) -> Element:
    """The corner names what runs down, and what runs across."""
    *down, across = legend.index_titles(stem, len(next(iter(matrix.rows))) + 1)
    is_turned = len(matrix.across) > max(2 * MOST_COLUMNS, len(matrix.rows) + 1)
    corner = " \\ ".join((", ".join(down), across)[:: -1 if is_turned else 1])
    grid: list[Sequence[Content]] = [[corner, *matrix.across]]
    grid += [[",".join(head), *row] for head, row in matrix.rows.items()]
    headings, *rows = zip(*grid, strict=True) if is_turned else grid
    return _block(legend.named(stem), size, table(headings, rows, "<" + ">" * (len(headings) - 1)))


def _side_by_side(group: Mapping[str, Family], legend: Legend) -> Element:
    stem, keys = next(iter(group.items()))
    rows = [[*key, *(family[key] for family in group.values())] for key in keys]
    indices = legend.index_titles(stem, len(next(iter(keys))))
    content = table([*indices, *map(legend.title, group)], rows, "<" * len(indices) + ">" * len(group))
    return _block(", ".join(group), len(rows) * len(group), content)


def _nonzeros(stem: str, family: Mapping[Subscripts, float | None], legend: Legend) -> Element:
    rows = [[*key, _cell(value)] for key, value in family.items() if value != 0]
    indices = legend.index_titles(stem, len(next(iter(family))))
    content = table([*indices, legend.title(stem)], rows, "<" * len(indices) + ">") if rows else None
    return _block(
        stem, len(rows), tag("div", remark(f"{len(rows):,} of {len(family):,} are not 0."), content)
    )


def _block(title: str, size: int, content: Element) -> Element:
    if size > LARGEST_OPEN:
        return folded(f"{title} ({counted(size, 'value')})", content)
    return tag("div", tag("h3", title), content)


def _cell(value: float | None) -> Content:
    if value is True:
        return tag("strong", "✓ yes", class_="good")
    return cell_text(value) if value else tag("span", cell_text(value), class_="faint")
