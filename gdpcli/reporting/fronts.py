"""A Pareto front for a person: its points, and the design that each has."""

from collections.abc import Sequence
from string import ascii_uppercase
from typing import NamedTuple

from gdpcli.model.names import parted
from gdpcli.reporting.comparison import MOST_DIFFERENCES, differing, distinct_of, terms_in
from gdpcli.reporting.files import Record
from gdpcli.reporting.legend import objective_titles
from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import number, table


class Designs(NamedTuple):
    """Each point's letter, and the terms that each letter stands for. Both are empty if no choice differs."""

    letters: list[str]
    terms: dict[str, list[str]]


def designs_of(result: Record) -> Designs:
    """Without --distinct, a design is the choices with the fewest subscripts; the rest is operation."""
    selections, distinct = [point["selection"] for point in result["front"]], distinct_of(result)
    names = differing(selections, distinct)
    fewest = min((len(parted(name)[1]) for name in names), default=0)
    names = [name for name in names if distinct or len(parted(name)[1]) == fewest]
    designs = [
        tuple([terms_in(each, name) for name in names if name in each]) for each in selections if names
    ]
    letters = {design: _letter(k) for k, design in enumerate(dict.fromkeys(designs))}
    return Designs(
        [letters[each] for each in designs], {letter: list(each) for each, letter in letters.items()}
    )


def _letter(rank: int) -> str:
    turn, place = divmod(rank, len(ascii_uppercase))
    return f"{ascii_uppercase[place]}{turn or ''}"


def in_short(terms: Sequence[str]) -> str:
    """What is selected says more than what is not, as in ``not built[chp]``."""
    named = [term for term in terms if not term.startswith("not ")] or terms
    more = len(named) - MOST_DIFFERENCES
    return ", ".join(named[:MOST_DIFFERENCES]) + (f" and {more:,} more" if more > 0 else "")


def front_rows(result: Record, designs: Designs) -> list[list[object]]:
    """The first row has the headings."""
    front = result["front"]
    columns: dict[int | str, list[object]] = {"": ["", *range(1, len(front) + 1)]}
    for k, title in enumerate(objective_titles(result)):
        columns[k] = [title, *(point["objectives"][k] for point in front)]
    if designs.letters:
        columns["design"] = ["design", *designs.letters]
    if any(point["status"] != "optimal" for point in front):
        columns["status"] = ["status", *(point["status"] for point in front)]
    return [list(row) for row in zip(*columns.values(), strict=True)]


def as_texts(rows: Sequence[Sequence[object]]) -> list[list[str]]:
    return [[number(each) if isinstance(each, float) else str(each) for each in row] for row in rows]


def show_front(terminal: Terminal, result: Record) -> None:
    designs = designs_of(result)
    rows = as_texts(front_rows(result, designs))
    terminal.line()
    terminal.line("Pareto front", "bold")
    terminal.table(table(rows, ">>>".ljust(len(rows[0]), "<")))
    for letter, terms in designs.terms.items():
        terminal.wrapped(f"{letter}: {in_short(terms)}")
