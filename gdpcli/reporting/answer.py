"""A result for a person: the status, the selected terms and the values, or the conflict."""

from collections.abc import Mapping, Sequence
from typing import Any

from gdpcli.events import Conflict, Outcome
from gdpcli.model.dust import dust
from gdpcli.model.problem import Model
from gdpcli.model.selection import selection_at
from gdpcli.reporting.comparison import show_solutions
from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import counted, duration, number, pairs, percent, table
from gdpcli.reporting.verdicts import style_of
from gdpcli.result import Result

MOST_ROWS = 40
"""Longer lists are cut short, unless the user asks for everything."""

NEGLIGIBLE = 1e-8  # a smaller value may be a solver's noise, and is shown as 0 if it is


def show_headline(terminal: Terminal, result: Result, label: str = "") -> None:
    """The result in one line. In a batch, the `label` says whose it is."""
    parts = [] if result.objective is None else [f"objective {number(result.objective)}"]
    if result.bound is not None:
        parts.append(f"bound {number(result.bound)}")
        if result.gap is not None:
            parts.append(f"gap {percent(result.gap)}")
    if result.stages:
        parts += [counted(result.nodes, "node"), duration(result.seconds)]
    terminal.verdict(result.status, style_of(result.status), label, parts)


def show_differences(terminal: Terminal, differences: Sequence[str]) -> None:
    for difference in differences:
        terminal.line(f"  {difference}")


def show_warnings(terminal: Terminal, warnings: Sequence[str]) -> None:
    for warning in warnings:
        terminal.paragraph(f"warning: {warning}", "warning")


def show_answer(
    terminal: Terminal, result: Result, model: Model, outcome: Outcome, *, complete: bool
) -> None:
    """What follows the headline."""
    if result.message and result.message != result.status:
        terminal.wrapped(result.message)
    if outcome.conflict and outcome.conflict.members:
        _show_conflict(terminal, outcome.conflict, complete)
    if outcome.point is not None:
        _show_selection(terminal, model, outcome.point, complete)
        truths = _truths(free_booleans(model, result), complete)
        show_list(terminal, "Booleans", truths, complete, columns=True)
        _show_values(terminal, tidy_values(model, result), complete)
    if complete and result.constraints:
        _show_constraints(terminal, result.constraints)
    if result.solutions:
        show_solutions(terminal, result.solutions, complete=complete)


def show_list(
    terminal: Terminal, title: str, rows: Sequence[tuple[str, str]], complete: bool, *, columns: bool = False
) -> None:
    """Names and values under a title; nothing at all when there are none."""
    if not rows:
        return
    shown = rows if complete else rows[:MOST_ROWS]
    terminal.line()
    terminal.line(title, "bold")
    for line in pairs(shown, terminal.width if columns else 0):
        terminal.line(line)
    terminal.remainder(len(rows) - len(shown))


def conflict_title(conflict: Conflict) -> str:
    remark = "none can be left out" if conflict.minimal else "fewer may be enough"
    return f"These cannot hold together within the bounds ({remark})"


def _show_conflict(terminal: Terminal, conflict: Conflict, complete: bool) -> None:
    rows = [(name, str(place or "")) for name, place in conflict.members]
    show_list(terminal, conflict_title(conflict), rows, complete)


def _show_selection(terminal: Terminal, model: Model, point: Sequence[float], complete: bool) -> None:
    choices = list(selection_at(model, point))
    rows = [("  " * depth + each.name, ", ".join(t.name for t in terms)) for each, terms, depth in choices]
    show_list(terminal, "Selected terms", rows, complete, columns=not any(each.depth for each in choices))


def free_booleans(model: Model, result: Result) -> dict[str, bool]:
    """The Booleans that belong to no disjunction."""
    terms = (term for scope in model.scopes() for choice in scope.disjunctions for term in choice.terms)
    owned = {model.variables[term.boolean].name for term in terms}
    return {name: value for name, value in result.booleans.items() if name not in owned}


def _truths(booleans: Mapping[str, bool], complete: bool) -> list[tuple[str, str]]:
    """When the list will be cut short, the true ones come first."""
    is_cut = not complete and len(booleans) > MOST_ROWS
    names = sorted(booleans, key=lambda name: is_cut and not booleans[name])
    return [(name, str(booleans[name]).lower()) for name in names]


def tidy_values(model: Model, result: Result) -> dict[str, float]:
    """The variables, with 0 for the dust that an interior-point method leaves in its place."""
    if not result.variables:
        return {}
    values = result.variables | result.booleans
    point = [float(values[variable.name]) for variable in model.variables]
    sizes = (NEGLIGIBLE * min(1.0, each.upper - each.lower) for each in model.variables)
    tiny = {index: 0.0 for index, size in enumerate(sizes) if abs(point[index]) < size}
    hidden = {model.variables[index].name for index in dust(model, point, tiny)}
    return {name: 0 if name in hidden else x for name, x in result.variables.items()}


def _show_values(terminal: Terminal, values: Mapping[str, float], complete: bool) -> None:
    title = "Variables"
    if not complete and len(values) > MOST_ROWS:
        nonzero = {name: value for name, value in values.items() if value}
        if 0 < len(nonzero) < len(values):
            title, values = f"Variables, without the {len(values) - len(nonzero):,} at zero", nonzero
    rows = [(name, number(value)) for name, value in values.items()]
    show_list(terminal, title, rows, complete, columns=True)


def constraint_cells(name: str, row: Mapping[str, Any]) -> tuple[str, str, str]:
    """The name, the slack and the multiplier, without the noise of a solver's last digits."""
    multiplier = row["multiplier"] and round(row["multiplier"], 12)
    return name, "0" if row["binding"] else number(row["slack"]), number(multiplier, 5)


def _show_constraints(terminal: Terminal, constraints: Mapping[str, Mapping[str, Any]]) -> None:
    terminal.line()
    terminal.line("Constraints", "bold")
    rows = [constraint_cells(name, row) for name, row in constraints.items()]
    terminal.table(table([("", "slack", "multiplier"), *rows], "<>>"))
    terminal.line("  A multiplier is the objective's change for each unit added to the right side.", "dim")
