"""How selections of terms differ: among the best solutions of a model, and along a sweep."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gdpcli.model.names import is_named
from gdpcli.reporting.files import Record
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import UNKNOWN, number, table, variant_of

Selection = Mapping[str, Sequence[str]]

MOST_DIFFERENCES = 6  # terms; more do not fit a line
MOST_CHANGES = 20  # lines; more do not fit a screen


class Change(NamedTuple):
    """Between two neighbours in a sweep. Each difference is a name, and its value before and after."""

    title: str
    differences: list[tuple[str, str, str]]


def terms_in(selection: Selection, disjunction: str) -> str:
    """A nested disjunction has no term while its parent is not selected."""
    return ", ".join(selection.get(disjunction, ())) or UNKNOWN


def distinct_of(record: Record) -> Sequence[str]:
    """What --distinct has named."""
    names: Sequence[str] = record.get("inputs", {}).get("options", {}).get("distinct", ())
    return names


def differing(selections: Sequence[Selection], distinct: Sequence[str]) -> list[str]:
    """The disjunctions on which some of the selections disagree; of those in `distinct`, if it names any."""
    names = dict.fromkeys(name for selection in selections for name in selection)
    found = [name for name in names if len({terms_in(selection, name) for selection in selections}) > 1]
    return [name for name in found if is_named(name, distinct)] if distinct else found


def show_solutions(terminal: Terminal, result: Record, *, complete: bool) -> None:
    solutions, legend = result["solutions"], Legend.of(result)
    best = solutions[0]
    rows = [("", "objective", "worse by", "differs in", "selects")]
    for rank, solution in enumerate(solutions, 1):
        selection = solution["selection"]
        changed = [
            name
            for name in differing([best["selection"], selection], distinct_of(result))
            if name in selection
        ]
        lines = [(legend.title(name), terms_in(selection, name)) for name in changed]
        if not complete and len(lines) > MOST_DIFFERENCES:
            lines[MOST_DIFFERENCES - 1 :] = [(f"... and {len(lines) - MOST_DIFFERENCES + 1:,} more", "")]
        if solution["status"] != "optimal":
            lines.append((f"(not proven: {solution['status']})", ""))
        first, *others = lines or [("", "")]
        loss = number(abs(solution["objective"] - best["objective"]), 4) if rank > 1 else ""
        rows.append((str(rank), number(solution["objective"]), loss, *first))
        rows += [("", "", "", *other) for other in others]
    terminal.line()
    terminal.line("Best selections", "bold")
    terminal.table(table(rows, ">>><<"))


def changes_along(records: Sequence[Record]) -> Iterator[Change]:
    """Compare each point of a sweep with the one before it along each parameter, the others held."""
    several_files = len({record["file"] for record in records}) > 1
    for parameter in reversed(records[0]["sweep"]):
        latest: dict[str, Record] = {}
        for record in records:
            line = f"{record['file'] if several_files else ''} {line_of(record, parameter)}".strip()
            before, latest[line] = latest.get(line), record
            if before and (differences := _differences(before, record)):
                span = f"{parameter} from {before['sweep'][parameter]} to {record['sweep'][parameter]}"
                yield Change(f"{span}, with {line}" if line else span, differences)


def line_of(record: Record, parameter: str) -> str:
    """The case and the other parameters of a sweep's point, which its neighbours along this one share."""
    others = {name: value for name, value in record["sweep"].items() if name != parameter}
    return variant_of({**record, "sweep": others})


def _differences(before: Record, after: Record) -> list[tuple[str, str, str]]:
    found = [("status", before["status"], after["status"])] if before["status"] != after["status"] else []
    old, new = before["selection"], after["selection"]
    if old and new:
        found += [
            (name, terms_in(old, name), terms_in(new, name))
            for name in differing([old, new], distinct_of(after))
        ]
    return found


def show_changes(terminal: Terminal, records: Sequence[Record], *, complete: bool) -> None:
    changes = list(changes_along(records))
    terminal.line()
    if not changes:
        terminal.line("The best selection is the same throughout.", "bold")
        return
    terminal.line("Where the best selection changes", "bold")
    for title, differences in changes if complete else changes[:MOST_CHANGES]:
        terminal.line(f"  {title}")
        shown = differences if complete else differences[:MOST_DIFFERENCES]
        for line in table([(name, old, "->", new) for name, old, new in shown], "<<<<"):
            terminal.line(f"  {line}")
        terminal.remainder(len(differences) - len(shown), indent=4)
    terminal.remainder(0 if complete else len(changes) - MOST_CHANGES)
