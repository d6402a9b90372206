"""Reliability branching: trust the pseudocosts that have been seen often enough, and try the others."""

import math

from gdpcli.bounding.bounder import Bounder, State
from gdpcli.bounding.box import Branch
from gdpcli.search.frontier import Node
from gdpcli.search.splits import Split

type Trial = tuple[float, float]
"""A proven bound, and an estimate of the LP's optimum."""

MOST_TRIALS = 8  # splits at a node; each costs an LP for every branch
TRIAL_PIVOTS = 50  # by then the gain shows, and the rest is better spent on other candidates
LIKELY = 0.5  # of the node's gap, in a child's estimated gain
LOOKAHEAD = 4
"""The trials end when this many in a row have found no better split."""


def branch_reliably(node: Node, splits: list[Split], cutoff_bound: float, budget: float) -> list[Node]:
    """The children of the most promising split, the most promising first. The node's LP is loaded."""
    costs, relaxed = node.subproblem.pseudocosts, node.bounder.last_bound
    if relaxed == -math.inf:
        split, bounds = max(splits, key=lambda split: split[0].distance), None
    else:
        split, bounds = _choose(node, splits, cutoff_bound, budget if len(splits) > 1 else 0)
    children = [node.child((branch,)) for branch in split]
    for k, child in enumerate(children):
        if bounds is None:
            child.parent_bound = relaxed
            child.estimate = relaxed + costs.estimate(split[k])
        else:
            child.bound, child.estimate = (max(node.bound, node.subproblem.rounded(x)) for x in bounds[k])
    # Of equal estimates the last branch goes first, which selects a term or rounds up.
    children = sorted(children, key=lambda child: -child.estimate)[::-1]
    if bounds is None and relaxed > -math.inf:
        _fathom_early(node, children[1:], relaxed, cutoff_bound)
    return children


def _fathom_early(node: Node, children: list[Node], relaxed: float, cutoff_bound: float) -> None:
    """A child that is likely to be fathomed is tried at once, while its parent's factors are at hand."""
    bounder = node.bounder
    technique = bounder.techniques["strong-branching"]
    if not (technique.is_on and bounder.lp.proof.is_proof):
        return
    for child in children:
        is_likely = child.estimate - relaxed > LIKELY * (cutoff_bound - relaxed)
        if is_likely and bounder.can_refine() and bounder.lp.at_vertex:
            with technique:
                bound, estimate = _try(bounder, node.state, child.branches[-1], cutoff_bound)
            node.subproblem.pseudocosts.record(child.branches[-1], min(estimate, cutoff_bound) - relaxed)
            child.bound, child.parent_bound = max(child.bound, node.subproblem.rounded(bound)), math.nan


def _choose(
    node: Node, splits: list[Split], cutoff_bound: float, budget: float
) -> tuple[Split, list[Trial] | None]:
    """A split and, if it was tried, the outcome of each branch."""
    bounder, costs = node.bounder, node.subproblem.pseudocosts
    relaxed = bounder.last_bound
    gap = max(cutoff_bound - relaxed if cutoff_bound < math.inf else 1 + abs(relaxed), 1e-12)
    best: tuple[Split, list[Trial] | None] = (splits[0], None)
    best_score, stale, trials, end = -1.0, 0, MOST_TRIALS, bounder.effort.work + budget
    technique = bounder.techniques["strong-branching"]
    for score, position in costs.rank(splits, gap):
        split, bounds = splits[position], None
        trials = trials if technique.is_on and bounder.effort.work < end else 0
        if trials > 0 and not costs.is_reliable(split):
            trials -= 1
            with technique:
                bounds = [_try(bounder, node.state, branch, cutoff_bound) for branch in split]
            gains = [min(max(estimate - relaxed, 0.0), gap) for _, estimate in bounds]
            for branch, gain in zip(split, gains, strict=True):
                costs.record(branch, gain)
            if sum(bound < cutoff_bound for bound, _ in bounds) <= 1:
                technique.successes += 1
                return split, bounds
            score = costs.score(split, gains, gap)
        if score > best_score:
            best, best_score, stale = (split, bounds), score, 0
        elif (stale := stale + 1) >= LOOKAHEAD or trials <= 0:
            break
    return best


def _try(bounder: Bounder, state: State, branch: Branch, cutoff_bound: float) -> Trial:
    if not (bounder.enter(state, (branch,)) and bounder.propagate()):
        return math.inf, math.inf
    return bounder.try_relaxing(cutoff_bound, TRIAL_PIVOTS)
