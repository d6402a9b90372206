"""The page of one solved problem."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element

from gdpcli.events import Layout
from gdpcli.model.checking.check import selected_terms
from gdpcli.model.problem import Disjunction, Scope
from gdpcli.reporting.answer import (
    constraint_cells,
    free_booleans,
    tidy_expressions,
    tidy_values,
    why_unpriced,
)
from gdpcli.reporting.comparison import differing, distinct_of, terms_in
from gdpcli.reporting.families import choices, families
from gdpcli.reporting.files import Record
from gdpcli.reporting.history import Details
from gdpcli.reporting.legend import Legend, objective_titles
from gdpcli.reporting.pages.course import contraction_section, progress_section, stages_section
from gdpcli.reporting.pages.gaps import gap_section
from gdpcli.reporting.pages.infeasibility import infeasibility_sections
from gdpcli.reporting.pages.markup import Content, Page, figures, folded, remark, section, table, tag
from gdpcli.reporting.pages.pictures import costs_section, layout_section
from gdpcli.reporting.pages.studies import front_section, inputs_section, what_if
from gdpcli.reporting.pages.timelines import timeline_sections
from gdpcli.reporting.pages.values import choice_tables, value_tables
from gdpcli.reporting.summary import size_in_words
from gdpcli.reporting.text import counted, duration, number, percent
from gdpcli.reporting.verdicts import style_of, verdict_of
from gdpcli.result import Result

MOST_RIVALS = 5
"""Of a disjunction's unselected terms, when there are more than this they are only counted."""


def answer_page(details: Details, layouts: Sequence[Layout]) -> Page:
    result, model, outcome, history, _ = details
    variables = {} if outcome.point is None else tidy_values(model, outcome.point)
    expressions = {} if outcome.point is None else tidy_expressions(model, outcome.point)
    values, record, legend = (
        {**variables, **free_booleans(model, result)},
        result.to_dict(),
        Legend.of(result),
    )
    timelines = timeline_sections(values | expressions, choices(result.selection), model.written, legend)
    body = (
        tag("p", model.description) if model.description else None,
        remark(f"{result.file} · {size_in_words(model)}"),
        what_if(record),
        figures(_figures(result)),
        tag("p", result.message) if result.message else None,
        *(tag("p", f"Warning: {warning}.") for warning in result.warnings),
        _differences(result.differences),
        *infeasibility_sections(result, model, outcome),
        gap_section(result, model, outcome.open_gap) if outcome.open_gap else None,
        front_section(record),
        remark("What follows is the first point of the front.") if result.front else None,
        costs_section(result),
        *(map(layout_section, layouts) if layouts else timelines),
        _choices(result, model.written.root, outcome.point, legend),
        _solutions(record, legend),
        section("Values", value_tables(values, legend)) if values else None,
        section("Expressions", value_tables(expressions, legend)) if expressions else None,
        _constraints(result.constraints, legend),
        _reduced_costs(result.reduced_costs, legend),
        progress_section(history.ending_in(result), objective_titles(record)[0]),
        stages_section(outcome.stages),
        contraction_section(outcome.stages),
        inputs_section(record),
    )
    return Page(model.name, body)


def _figures(result: Result) -> Iterator[tuple[str, Content]]:
    yield "status", tag("span", result.status, class_=style_of(result.status))
    if result.differences is not None:
        verdict = verdict_of(result.status, result.differences)
        yield "check", tag("span", verdict, class_=style_of(verdict))
    first, *others = objective_titles(result.to_dict())
    ends = {first: result.objective, "bound": result.bound}
    yield from ((name, number(x)) for name, x in ends.items() if x is not None)
    if result.gap is not None:
        yield "gap", percent(result.gap)
    later = zip(others, (result.objectives or ())[1:], strict=True)
    yield from ((title, number(x)) for title, x in later if x is not None)
    if result.max_violation is not None:
        yield "largest violation", number(result.max_violation, 2)
    yield "nodes", f"{result.nodes:,}"
    yield "time", duration(result.seconds)


def _differences(differences: Sequence[str] | None) -> Element | None:
    items = [tag("li", each) for each in differences or ()]
    return section("Differences", tag("ul", *items)) if items else None


def _choices(result: Result, root: Scope, point: Sequence[float] | None, legend: Legend) -> Element | None:
    if point is None or not root.disjunctions:
        return None
    if families(result.selection)[1]:
        return section("Choices", choice_tables(choices(result.selection), legend))
    longest = max(len(term.name) for disjunction in root.disjunctions for term in disjunction.terms)
    branches = (_branch(disjunction, point, legend) for disjunction in root.disjunctions)
    tree = tag("ul", *branches, class_="tree", style=f"column-width: max(19rem, {longest + 12}ch)")
    return section("Choices", tag("div", tree, class_="scroll"))


def _branch(disjunction: Disjunction, point: Sequence[float], legend: Legend, parent: str = "") -> Element:
    """Names leave out the parent, which the tree shows anyway."""
    name = legend.named(disjunction.name.removeprefix(f"{parent}."))
    selected = selected_terms(disjunction, point)
    rivals = [term.name for term in disjunction.terms if not any(term is each for each in selected)]
    if len(rivals) > MOST_RIVALS:
        rivals = [f"and {counted(len(rivals), 'other')}"]
    nested = [
        _branch(inner, point, legend, term.name) for term in selected for inner in term.scope.disjunctions
    ]
    return tag(
        "li",
        f"{name} ",
        *(tag("strong", f"✓ {legend.named(term.name)}", class_="term") for term in selected),
        *(tag("span", rival, class_="term") for rival in rivals),
        tag("ul", *nested) if nested else None,
    )


def _solutions(record: Record, legend: Legend) -> Element | None:
    if not (solutions := record.get("solutions")):
        return None
    selections = [solution["selection"] for solution in solutions]
    rows: list[Sequence[Content]] = [
        ("objective", *(number(solution["objective"]) for solution in solutions)),
        ("status", *(solution["status"] for solution in solutions)),
    ]
    same = tag("span", "same", class_="faint")
    for name in differing(selections, distinct_of(record)):
        best, *others = (terms_in(selection, name) for selection in selections)
        rows.append(
            (legend.title(name), best, *(tag("strong", each) if each != best else same for each in others))
        )
    headings = ["", *(str(rank + 1) for rank in range(len(solutions)))]
    return section("Best selections", table(headings, rows, "<" * len(headings)))


def _constraints(constraints: Mapping[str, Mapping[str, Any]] | None, legend: Legend) -> Element | None:
    if not constraints:
        return None
    ranked = sorted(constraints.items(), key=lambda item: -abs(item[1]["multiplier"] or 0.0))
    binding = [constraint_cells(legend.named(name), row)[::2] for name, row in ranked if row["binding"]]
    loose = [constraint_cells(legend.named(name), row)[:2] for name, row in ranked if not row["binding"]]
    meaning = "A multiplier is the objective's change for each unit added to the right side, in this design."
    heading = counted(len(binding), "binding constraint"), "multiplier"
    first = table(heading, binding, "<>") if binding else None
    tables = first, folded(f"{len(loose):,} with slack", table(("", "slack"), loose, "<>")) if loose else None
    note = remark(f"{meaning} {why_unpriced(constraints)}".rstrip() if binding else "None binds.")
    return section("Constraints", note, tag("div", *tables, class_="blocks"))


def _reduced_costs(costs: Mapping[str, float] | None, legend: Legend) -> Element | None:
    ranked = sorted((costs or {}).items(), key=lambda item: -abs(item[1]))
    rows = [(legend.named(name), number(cost, 5)) for name, cost in ranked if round(cost, 12)]
    meaning = "A reduced cost is the objective's change for each unit added to the bound, in this design."
    content = table((counted(len(rows), "variable") + " at a bound", "reduced cost"), rows, "<>")
    return section("Bounds", remark(meaning), content) if rows else None
