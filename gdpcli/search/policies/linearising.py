"""When to bound the root by one interior-point solve of its convex relaxation, before any LP.

Rounds of tangents close in on a curve slowly, and each round of a large model is a hard LP.
"""

import math
from collections.abc import Iterator

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.cuts.conic.separator import Cones
from gdpcli.bounding.linearisation import Curved
from gdpcli.heuristics.local.convex import ConvexNlp, jacobian_work
from gdpcli.search.run import Run

FEWEST_OPERATIONS = 200  # with fewer, the rounds take less time than Ipopt does
FEWEST_CONES = 50  # likewise
LEAST_SWITCHED = 1 / 3  # of the LP's columns; each has an operand too, so half is nearly all
MOST_WORK = 20_000_000  # for the derivatives, which no limit can interrupt
MOST_OTHERS = 0.1  # nonconvex operations for each curved side; with more, the bound is their envelopes'


def bound_by_convex_nlp(run: Run, bounder: Bounder) -> float:
    """A proven bound on the bounder's box. It keeps the active tangents as cuts, for its first LP."""
    bound = -math.inf
    if run.techniques["convex-nlp"].is_on and bounder.lifted.operations >= FEWEST_OPERATIONS:
        for curved in _relaxations(bounder):
            bound = run.frontier.current = max(bound, _solve(run, curved))
            if not -math.inf < bound < run.cutoff_bound():
                break
    return bound


def _relaxations(bounder: Bounder) -> Iterator[Curved]:
    """Those worth solving, each loaded in turn."""
    relaxation, inherited = bounder.relaxation, bounder.cuts
    cones = Cones(relaxation) if bounder.techniques["cones"].is_on else None
    relaxation.build(inherited)
    curved = Curved(bounder, cones.selected() if cones else [])
    has_cones = len(curved.cones) >= FEWEST_CONES
    if not (has_cones or _is_mostly_curves(curved)) or jacobian_work(curved.matrix) > MOST_WORK:
        return
    yield curved
    # Only envelopes tie a phasor to its angle, and so make the angles around a cycle add up.
    if has_cones and cones and cones.phasors:
        bounder.cuts = [*inherited, *cones.sectors()]
        relaxation.build(bounder.cuts)
        yield Curved(bounder, curved.cones, envelopes=True)


def _is_mostly_curves(curved: Curved) -> bool:
    """With open integers, tangents are what the bound lacks only if their perspectives fill the LP."""
    bounder = curved.bounder
    if len(curved.sides) < max(FEWEST_OPERATIONS, curved.others / MOST_OTHERS):
        return False
    if not bounder.solution.has_undecided():
        return True
    fewest = LEAST_SWITCHED * bounder.matrix.columns
    if len(curved.sides) >= fewest and bounder.techniques["implied-bounds"].is_on:
        curved.find_switches()
    return len(curved.switched) >= fewest


def _solve(run: Run, curved: Curved) -> float:
    with run.techniques["convex-nlp"] as technique:
        optimum = ConvexNlp(curved).solve()
        bound = curved.linearise(optimum)
    technique.successes += bound > -math.inf
    if not curved.cones:  # the relaxation may be the model itself
        run.incumbent.offer(curved.bounder, optimum.point[: curved.lifted.columns])
    return bound
