"""The best selections of terms: each is the optimum of the model without the earlier ones."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from time import perf_counter

from gdpcli.events import UNFINISHED, Listener, Outcome, Progress, Stage, StageName
from gdpcli.limits import Limits
from gdpcli.model.checking.selection import selection_at
from gdpcli.model.problem import Model, Proposition
from gdpcli.options import Options
from gdpcli.search.pipeline import search


def best_selections(
    model: Model,
    options: Options,
    limits: Limits,
    optimum: Outcome,
    count: int,
    listener: Listener | None,
    keep: Callable[[Outcome, list[Outcome]], None],
) -> tuple[Outcome, list[Outcome]]:
    """Go on from the model's `optimum`. Returns how the whole ended, and the selections, best first.

    All are proven, unless the whole is not `optimal`: then the last may be only the best of those found.
    Before each search, `keep` is given the same for the case that it never ends.
    """
    searches = [optimum]
    started = perf_counter() - sum(stage.seconds for stage in optimum.stages)
    remaining = replace(model, graph=model.graph.copy())
    while len(searches) < count and searches[-1].status == "optimal" and model.written.root.disjunctions:
        keep(*_ranked(model, [*searches, Outcome(UNFINISHED)], count))
        remaining = _without(remaining, searches[-1].point or ())
        nodes = sum(each.nodes for each in searches)
        allowed = None if options.node_limit is None else max(0, options.node_limit - nodes)
        follower = listener and _continuing(listener, perf_counter() - started, nodes)
        limited = replace(options, node_limit=allowed)
        searches.append(search(remaining, limited, limits, follower, widen=optimum.is_widened))
    return _ranked(model, searches, count)


def _ranked(model: Model, searches: list[Outcome], count: int) -> tuple[Outcome, list[Outcome]]:
    found = [each for each in searches if each.point is not None and each.status != "unbounded"]
    # Each is only within the gap of its optimum, so a later one can be the better by a hair.
    found.sort(key=lambda each: model.sign * (each.objective or 0.0))
    return _whole(searches, found, count), found


def _without(model: Model, point: Sequence[float]) -> Model:
    """The model with one more clause, which forbids just the point's selection."""
    graph, literals = model.graph, []
    for disjunction, selected, _ in selection_at(model.written, point):
        for term in selected if disjunction.exclusive else disjunction.terms:
            boolean = graph.variable(term.boolean)
            literals.append(graph.add("not", (boolean,)) if point[term.boolean] else boolean)
    clause = Proposition("an earlier selection", graph.add("or", tuple(literals)))
    return replace(model, root=replace(model.root, logic=(*model.root.logic, clause)))


def _continuing(listener: Listener, seconds: float, nodes: int) -> Listener:
    def follow(progress: Progress) -> None:
        listener(replace(progress, seconds=seconds + progress.seconds, nodes=nodes + progress.nodes))

    return follow


def _whole(searches: list[Outcome], found: list[Outcome], count: int) -> Outcome:
    first, last = searches[0], searches[-1]
    if first.status != "optimal":
        return first
    whole = replace(
        found[0],
        status="optimal",
        message="",
        bound=first.bound,
        warnings=tuple(dict.fromkeys(warning for each in searches for warning in each.warnings)),
        nodes=sum(each.nodes for each in searches),
        stages=tuple(_total_stages(searches)),
    )
    if last.status in ("optimal", "infeasible"):
        return whole
    proven = f"{len(searches) - 1} of the {count} selections proven, the optimum among them"
    return replace(whole, status=last.status, message=f"{last.message}, with {proven}")


def _total_stages(searches: list[Outcome]) -> Iterator[Stage]:
    """The effort of all the searches. The objectives, bounds and percentages are the first one's."""
    runs: dict[StageName, list[Stage]] = {}
    for each in searches:
        for stage in each.stages:
            runs.setdefault(stage.name, []).append(stage)
    own = {stage.name: stage for stage in searches[0].stages}
    for name, stages in runs.items():
        first = own.get(name, Stage(name, 0.0, None, None))
        totals: Counter[str] = Counter()
        for stage in stages:
            totals.update({key: value for key, value in stage.counts.items() if isinstance(value, int)})
        seconds = sum(stage.seconds for stage in stages)
        yield replace(first, seconds=seconds, counts={**first.counts, **totals})
