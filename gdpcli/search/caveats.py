"""What a user must know of an answer: the result's `warnings`."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from gdpcli.heuristics.local.refinement import Refiner
from gdpcli.limits import Stop
from gdpcli.model.checking.check import Verdict
from gdpcli.search.run import Run

MOST_NAMED = 20  # constraints in a warning, which must stay readable

UNDECIDED = (
    "the model is infeasible as it is written; whether it holds within the feasibility tolerance is not known"
)


def of_run(run: Run, *, may_refine: bool = True) -> Iterator[str]:
    yield from run.notes
    if run.effort.assumed is not None:
        yield (
            f"the bound takes for 0 a reduced cost that doubles cannot tell from 0, in {run.effort.assumed}, "
            "whose range is open or huge; bounds of a sensible size on its variables make the proof complete"
        )
    verdict = run.incumbent.verdict
    if (
        verdict
        and verdict.max_violation
        and (owes_the_gap(run, verdict) if may_refine else verdict.is_strained)
    ):
        names = listing(verdict.leaning or verdict.inexact)
        yield (
            f"the objective may owe more than the gap to the violation that is left in {names}; "
            "doubles cannot meet that more closely, as where curves touch"
        )


def owes_the_gap(run: Run, verdict: Verdict) -> bool:
    """By what the objective loses when the point is refined to the last digit."""
    is_late = run.limits.is_late_for(len(run.model.graph.nodes))
    with suppress(Stop):
        if not is_late and run.top is not None and run.incumbent.point is not None:
            refiner = Refiner(run.top, run.top.program.image(run.incumbent.point))
            before = refiner.objective()
            if refiner.refine():
                return refiner.objective() - before + refiner.debt() > run.allowed_gap(before)
    return verdict.is_strained


def of_widening(verdict: Verdict, tolerance: float) -> str:
    names = listing(verdict.leaning or verdict.inexact) or "its rounding"
    return (
        "the model is infeasible as it is written, so its constraints were widened by the tolerance of "
        f"{tolerance:g}; the point uses that in {names}"
    )


def listing(names: Iterable[str]) -> str:
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more
