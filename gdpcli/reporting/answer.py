"""A result for a person: the status, the costs, the selected terms and the values, or the conflict."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from gdpcli.events import Outcome
from gdpcli.model.checking.dust import dust
from gdpcli.model.checking.quantities import quantities
from gdpcli.model.checking.selection import selection_at
from gdpcli.model.names import stem_of
from gdpcli.model.problem import Model
from gdpcli.reporting.comparison import show_solutions
from gdpcli.reporting.families import choices, cost_parts, families, is_sparse
from gdpcli.reporting.grids import MOST_ROWS, show_nonzeros, show_values
from gdpcli.reporting.legend import Legend, objective_titles
from gdpcli.reporting.lists import show_list
from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import abridged, counted, duration, number, percent, table
from gdpcli.reporting.verdicts import style_of
from gdpcli.result import Result, finite
lazy from gdpcli.reporting.fronts import show_front
lazy from gdpcli.reporting.gaps import show_open_gap
lazy from gdpcli.reporting.infeasibility import show_infeasibility

MOST_COSTS = 8  # parts of the objective; the smaller ones are added up
GRID_DIGITS = 4
NEGLIGIBLE = 1e-8  # a smaller value may be a solver's noise, and is shown as 0 if it is
REDUCED_COSTS = "Reduced costs: the objective's change for each unit added to a bound"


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
    if result.status == "infeasible":
        show_infeasibility(terminal, result, model, outcome, complete)
    legend = Legend.of(result)
    if result.front:  # any one plan would crowd out the answer
        show_front(terminal, result.to_dict())
    if outcome.point is not None and (complete or not result.front):
        _show_objectives(terminal, result, legend, complete)
        _show_selection(terminal, result, model, outcome.point, complete)
        _show_values(terminal, "Booleans", free_booleans(model, result), legend, complete)
        _show_values(terminal, "Variables", tidy_values(model, outcome.point), legend, complete)
        _show_values(terminal, "Expressions", tidy_expressions(model, outcome.point), legend, complete)
    if complete and result.constraints:
        _show_constraints(terminal, result.constraints, legend)
    if complete:
        costs = {name: cost for name, cost in (result.reduced_costs or {}).items() if round(cost, 12)}
        _show_values(terminal, REDUCED_COSTS, costs, legend, complete)
    if result.solutions:
        show_solutions(terminal, result.to_dict(), complete=complete)
    if outcome.open_gap:
        show_open_gap(terminal, result, model, outcome.open_gap, complete)


def largest_costs(result: Result, most: float) -> list[tuple[str, float]]:
    """Nothing if the objective is of one piece."""
    costs, legend = cost_parts(result.costs, result.selection).items(), Legend.of(result)
    parts = sorted(((legend.named(name), cost) for name, cost in costs), key=lambda part: -abs(part[1]))
    if len(parts) > most:
        rest = parts[int(most) - 1 :]
        parts[int(most) - 1 :] = [(f"{len(rest):,} smaller parts", sum(cost for _, cost in rest))]
    return parts if len(parts) > 1 else []


def _show_objectives(terminal: Terminal, result: Result, legend: Legend, complete: bool) -> None:
    several = zip(objective_titles(result.to_dict()), result.objectives or (), strict=False)
    show_list(terminal, "Objectives", [(title, number(value)) for title, value in several], complete)
    if parts := largest_costs(result, math.inf if complete else MOST_COSTS):
        total, room = sum(abs(cost) for _, cost in parts) or 1.0, max(20, terminal.width - 26)
        rows = [(abridged(name, room), number(cost), f"{abs(cost) / total:.0%}") for name, cost in parts]
        terminal.line()
        terminal.line(
            legend.label("objective") or ("First objective" if result.objectives else "Objective"), "bold"
        )
        for line in table(rows, "<>>"):
            terminal.line(line)


def _show_selection(
    terminal: Terminal, result: Result, model: Model, point: Sequence[float], complete: bool
) -> None:
    """Without indices, nested choices are an outline."""
    legend = Legend.of(result)
    if families(result.selection)[1]:
        show_values(terminal, "Selected terms", choices(result.selection), legend, complete)
        return
    found = list(selection_at(model.written, point))
    rows = [
        ("  " * depth + legend.named(each.name), ", ".join(legend.named(t.name) for t in terms))
        for each, terms, depth in found
    ]
    show_list(terminal, "Selected terms", rows, complete, columns=not any(each.depth for each in found))


def free_booleans(model: Model, result: Result) -> dict[str, bool]:
    """The Booleans that belong to no disjunction."""
    terms = (term for scope in model.scopes() for choice in scope.disjunctions for term in choice.terms)
    owned = {model.variables[term.boolean].name for term in terms}
    return {name: value for name, value in result.booleans.items() if name not in owned}


def _tidy(model: Model, point: Sequence[float]) -> list[float]:
    """With 0 for the dust that an interior-point method leaves in its place."""
    sizes = (NEGLIGIBLE * min(1.0, each.upper - each.lower) for each in model.variables)
    hidden = dust(model, point, {index: 0.0 for index, size in enumerate(sizes) if abs(point[index]) < size})
    return [0.0 if index in hidden else x for index, x in enumerate(point)]


def tidy_values(model: Model, point: Sequence[float]) -> dict[str, float]:
    pairs = zip(model.written.variables, _tidy(model, point), strict=False)
    return {
        each.name: round(x) if each.kind == "integer" else x for each, x in pairs if each.kind != "boolean"
    }


def tidy_expressions(model: Model, point: Sequence[float]) -> dict[str, float | None]:
    values = quantities(model, _tidy(model, point))[0] if model.expressions else {}
    return {name: finite(value) for name, value in values.items()}


def _show_values(
    terminal: Terminal, title: str, values: Mapping[str, float | None], legend: Legend, complete: bool
) -> None:
    alone, indexed = families(values)
    sparse = {} if complete else {stem: family for stem, family in indexed.items() if is_sparse(family)}
    values = (
        {name: x for name, x in values.items() if name in alone or stem_of(name) not in sparse}
        if sparse
        else values
    )
    idle = {name for name, value in alone.items() if value == 0}
    if not complete and len(alone) > MOST_ROWS and 0 < len(idle) < len(values):
        title = f"{title}, without the {len(idle):,} {'that are false' if title == 'Booleans' else 'at zero'}"
        values = {name: value for name, value in values.items() if name not in idle}
    texts = {name: cell_text(value, complete or name in alone) for name, value in values.items()}
    show_values(terminal, title, texts, legend, complete)
    if sparse and not texts:
        terminal.line()
        terminal.line(title, "bold")
    for stem, family in sparse.items():
        nonzeros = {key: cell_text(value, False) for key, value in family.items() if value != 0}
        show_nonzeros(terminal, legend.named(stem), nonzeros, len(family))


def cell_text(value: float | None, is_precise: bool = True) -> str:
    """A grid has fewer digits, but all that stand before the point."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or is_precise:
        return "undefined" if value is None else number(value)
    return number(value, max(GRID_DIGITS, len(f"{abs(value):.0f}")) if abs(value) < 1e12 else GRID_DIGITS)


def why_unpriced(constraints: Mapping[str, Mapping[str, Any]]) -> str:
    """It is no warning, since it holds in any design with an unbuilt unit of concave cost."""
    count = sum(row["multiplier"] is None for row in constraints.values())
    cause = "unless a warning says otherwise, a slope is infinite there, as that of sqrt at 0"
    return f"There is none for {counted(count, 'constraint')}: {cause}." if count else ""


def constraint_cells(name: str, row: Mapping[str, Any]) -> tuple[str, str, str]:
    """The name, the slack and the multiplier, without the noise of a solver's last digits."""
    multiplier = row["multiplier"] and round(row["multiplier"], 12)
    return name, "0" if row["binding"] else number(row["slack"]), number(multiplier, 5)


def _show_constraints(
    terminal: Terminal, constraints: Mapping[str, Mapping[str, Any]], legend: Legend
) -> None:
    terminal.line()
    terminal.line("Constraints", "bold")
    rows = [constraint_cells(legend.named(name), row) for name, row in constraints.items()]
    terminal.table(table([("", "slack", "multiplier"), *rows], "<>>"))
    terminal.line("  A multiplier is the objective's change for each unit added to the right side.", "dim")
    if note := why_unpriced(constraints):
        terminal.wrapped(note)
