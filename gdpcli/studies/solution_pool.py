"""The best selections of terms: each is the optimum of the model without the earlier ones."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from gdpcli.events import UNFINISHED, Outcome
from gdpcli.model.checking.selection import selection_at
from gdpcli.model.indicators import indicators
from gdpcli.model.names import is_named
from gdpcli.model.problem import Model, Proposition
from gdpcli.studies.lexicographic import in_order
from gdpcli.studies.searches import Searches


def best_selections(
    searches: Searches,
    model: Model,
    optimum: Outcome,
    count: int,
    keep: Callable[[Outcome, list[Outcome]], None],
) -> tuple[Outcome, list[Outcome]]:
    """Go on from the model's `optimum`. Returns how the whole ended, and the selections, best first.

    All are proven, unless the whole is not `optimal`: then the last may be only the best of those found.
    Before each search, `keep` is given the same for the case that it never ends.
    """
    outcomes, remaining = [optimum], replace(model, graph=model.graph.copy())
    while len(outcomes) < count and outcomes[-1].status == "optimal" and model.written.root.disjunctions:
        keep(*_ranked(searches, model, [*outcomes, Outcome(UNFINISHED)], count))
        remaining = _without(remaining, outcomes[-1].point or (), searches.options.distinct)
        outcomes.append(in_order(searches, remaining, searches.run(remaining)))
    return _ranked(searches, model, outcomes, count)


def _ranked(
    searches: Searches, model: Model, outcomes: list[Outcome], count: int
) -> tuple[Outcome, list[Outcome]]:
    found = [each for each in outcomes if each.point is not None and each.status != "unbounded"]
    if (
        not model.objectives
    ):  # each is only within the gap of its optimum, so a later one can be better by a hair
        found.sort(key=lambda each: model.sign * (each.objective or 0.0))
    first, last = outcomes[0], outcomes[-1]
    if first.status != "optimal":
        return first, found
    whole = searches.summed(replace(found[0], status="optimal", message="", bound=first.bound))
    if last.status in ("optimal", "infeasible"):
        return whole, found
    proven = f"{len(outcomes) - 1} of the {count} selections proven, the optimum among them"
    return replace(whole, status=last.status, message=f"{last.message}, with {proven}"), found


def _without(model: Model, point: Sequence[float], distinct: Collection[str]) -> Model:
    """The model with one more clause: some disjunction that counts must select other terms than at the point.

    One under an unselected parent selects none, and differs as soon as it selects any.
    """
    graph, literals = model.graph, []
    selected = {id(each.disjunction): each.terms for each in selection_at(model.written, point)}
    for disjunction, term, truth in indicators(graph, model.written.root):
        terms = selected.get(id(disjunction))
        if is_named(disjunction.name, distinct) if distinct else terms:
            if any(term is each for each in terms or ()):
                literals.append(graph.add("not", (truth,)))
            elif not (terms and disjunction.exclusive):
                literals.append(truth)
    clause = Proposition("an earlier selection", graph.add("or", tuple(literals)))
    return replace(model, root=replace(model.root, logic=(*model.root.logic, clause)))
