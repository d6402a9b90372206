"""The small tree of a large neighbourhood: depth first, for as long as integers are open."""

import math
from collections.abc import Callable

from gdpcli.bounding.box import Branch
from gdpcli.bounding.relaxation import Cut
from gdpcli.search.frontier import Node
from gdpcli.search.policies.branching import branch_reliably
from gdpcli.search.run import Run
from gdpcli.search.subproblem import Subproblem

NODES = 60  # in one such tree; many small neighbourhoods find more than a few large ones


def search_subtree(
    run: Run,
    top: Subproblem,
    branches: tuple[Branch, ...],
    complete: Callable[[list[float]], None],
    rows: tuple[Cut, ...],
) -> bool:
    """It proves nothing. Each new design goes to `complete`. True if it was exhausted in its turn."""
    bounder, stack = top.bounder, [Node(top, top.designs.top, branches=branches)]
    for _ in range(NODES):
        if not stack:
            return True
        if bounder.effort.is_overdue():
            break
        node, cutoff_bound = stack.pop(), run.cutoff_bound()
        bounder.restore(node.state)
        bounder.exclusions = rows
        bounder.cut_off(top.objective_cutoff(run.incumbent.objective))
        possible = node.bound < cutoff_bound and bounder.box.follow(node.branches) and bounder.propagate()
        node.observe(bounder.relax(cutoff_bound, 3, 0.1) if possible else math.inf, cutoff_bound)
        if node.bound < cutoff_bound and bounder.lp.solved:
            stack += reversed(_children(run, node, complete))
    return False


def _children(run: Run, node: Node, complete: Callable[[list[float]], None]) -> list[Node]:
    bounder, splitter, designs = node.bounder, node.subproblem.splitter, node.subproblem.designs
    run.incumbent.offer_if_feasible(bounder)
    node.state = bounder.save()
    discrete = splitter.discrete(bounder.solution.fractional())
    point = None if discrete else bounder.point()
    splits = discrete or splitter.spatial([each for each in bounder.solution.violated() if not each.convex])
    children = branch_reliably(node, splits, run.cutoff_bound(), 0) if splits and bounder.undecided() else []
    if point and designs.fix(point) and designs.visit() == 1:
        complete(point)
    return children
