"""A conflict and a repair, in the terminal."""

from collections.abc import Mapping, Sequence
from typing import Any

from gdpcli.events import Outcome
from gdpcli.infeasibility import Change, Conflict, Repair
from gdpcli.model.problem import Model
from gdpcli.reporting import conflicts
from gdpcli.reporting.conflicts import Line
from gdpcli.reporting.families import choices
from gdpcli.reporting.grids import show_values
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import number, table
from gdpcli.result import Result

MOST_LINES = 12  # of members, of bounds, or of changes
MOST_OF_A_FAMILY = 3  # lines
LARGEST_PLAN = 40  # values; a larger plan would push the changes off the screen


def show_infeasibility(
    terminal: Terminal, result: Result, model: Model, outcome: Outcome, complete: bool
) -> None:
    if conflict := outcome.conflict:
        _show_conflict(terminal, conflict, model, complete)
    if outcome.repair and result.repair:
        _show_repair(terminal, outcome.repair, Legend.of(result), complete)
        if outcome.repair.point is not None:
            _show_plan(terminal, result.repair, Legend.of(result), complete)
    elif conflict and (flags := conflicts.repair_flags(conflict, model)):
        terminal.line()
        terminal.line("For the least change that makes it feasible, run the same command with")
        terminal.line(f"  {flags}", "bold")


def _show_conflict(terminal: Terminal, conflict: Conflict, model: Model, complete: bool) -> None:
    terminal.line()
    terminal.line(conflicts.conflict_title(conflict), "bold")
    _show_lines(terminal, conflicts.member_lines(conflict, model, complete), complete)
    if conflict.used_bounds:
        terminal.line("The bounds that take part", "bold")
        _show_lines(terminal, conflicts.bound_lines(conflict, model, complete), complete)
    if conflict.shortfall:
        terminal.line()
        terminal.line(conflicts.shortfall_sentence(conflict.shortfall))


def _show_lines(terminal: Terminal, families: Sequence[Sequence[Line]], complete: bool) -> None:
    shown = [line for lines in families for line in (lines if complete else lines[:MOST_OF_A_FAMILY])]
    shown = shown if complete else shown[:MOST_LINES]
    rows = [(text, f"({size:,})" if size > 1 else "", role, place) for text, size, role, place in shown]
    columns = [column for column in zip(*rows, strict=True) if any(column)]
    for line in table(list(zip(*columns, strict=True)), "<" * len(columns)):
        terminal.line(line)
    terminal.remainder(
        sum(line.size for lines in families for line in lines) - sum(each.size for each in shown)
    )


def _show_repair(terminal: Terminal, repair: Repair, legend: Legend, complete: bool) -> None:
    terminal.line()
    terminal.line(conflicts.repair_title(repair), "bold")
    shown: Sequence[Change] = repair.steps
    if not complete and len(shown) > MOST_LINES:
        shown = sorted(shown, key=lambda change: -abs(change.amount))[:MOST_LINES]
    for line in table([conflicts.change_cells(each, legend) for each in shown], "<<<"):
        terminal.line(line)
    terminal.remainder(len(repair.steps) - len(shown))
    terminal.wrapped(repair.message)


def _show_plan(terminal: Terminal, plan: Mapping[str, Any], legend: Legend, complete: bool) -> None:
    terminal.line()
    title = "The best plan" if plan["status"] == "optimal" else "A plan"
    terminal.line(f"{title} after the repair", "bold", f": objective {number(plan['objective'])}")
    if not complete and len(plan["variables"]) + len(plan["selection"]) > LARGEST_PLAN:
        terminal.line("  -v, --json and --report show its values", "dim")
        return
    show_values(terminal, "Selected terms", choices(plan["selection"]), legend, complete)
    show_values(
        terminal, "Variables", {name: number(x) for name, x in plan["variables"].items()}, legend, complete
    )
