"""What to do with a node for which the doubles of its subproblem are too coarse."""

import math
from weakref import WeakSet

from gdpcli.bounding.rational_lp import solve_exactly
from gdpcli.lifting.scaling import LARGE, new_coordinates
from gdpcli.scheduling import Budget, Pace
from gdpcli.search.frontier import Node
from gdpcli.search.presolving import presolve_box, restriction_of
from gdpcli.search.run import Run
from gdpcli.search.splits import Split
from gdpcli.search.subproblem import Subproblem

CRAMPED = 1e-5
"""An operand that is narrower than this, or than this share of its distance from 0, strains the LP."""
DEEPEST = 24
"""The most subproblems that may lie within each other."""
PACE = Pace(0.43, 0.43, 0.43)  # exact numbers are slow, and branching may do as well
FREE_WORK = 300_000
"""Until a search has done this much work, the share does not hold it back."""


def presolved(run: Run, node: Node, technique: str) -> Node:
    """The node as the top of a subproblem of its own."""
    witness = node.bounder.witness
    restriction = restriction_of(node.bounder, run, node.subproblem.restriction)
    with run.techniques[technique]:
        subproblem = presolve_box(node.bounder, restriction, run, watched=bool(witness and witness.present))
    if subproblem is None:
        run.techniques[technique].successes += 1
        return Node(node.subproblem, node.state, math.inf)
    run.techniques[technique].successes += subproblem.bounder.lifted.columns < node.bounder.lifted.columns
    return Node(subproblem, subproblem.bounder.save(), node.bound, urgent=node.urgent)


class Precision:
    """Solves a node's linear rows exactly, or presolves its box, which gives that new origins and units."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.budget = Budget(run.effort, PACE)
        self.too_large: WeakSet[Subproblem] = WeakSet()
        """Those on which the exact LP has run out of work."""

    def replacement(self, node: Node, splits: list[Split], *, is_last: bool) -> Node | None:
        """A node to go on with instead of some splits. Without any, the solution shows no fault.

        `is_last` says that nothing else can be done with the node.
        """
        if splits and not node.subproblem.splitter.is_any_cramped(splits, CRAMPED, 100 * LARGE):
            return None
        if not (self.budget.allows() or is_last or self.run.effort.work < FREE_WORK):
            return None
        is_hopeless = node.subproblem in self.too_large and self.can_zoom(node, with_fixed=True)
        found = None if splits or is_hopeless else self.solved_exactly(node)
        if found is None and self.can_zoom(node, with_fixed=not splits):
            found = presolved(self.run, node, "node-presolve")
        self.budget.settle(found is not None)
        return found

    def solved_exactly(self, node: Node) -> Node | None:
        run, bounder = self.run, node.bounder
        if not (technique := run.techniques["exact-lp"]).is_on:
            return None
        with technique:
            bound, values = solve_exactly(bounder)
        if bounder.witness:
            bounder.witness.check_bound("the exact LP", bound)
        if values is not None:
            run.incumbent.offer(bounder, values)
        elif bound == -math.inf:
            self.too_large.add(node.subproblem)
        node.bound = max(node.bound, node.subproblem.rounded(bound))
        technique.successes += node.bound >= run.cutoff_bound()
        return node.child(()) if node.bound >= run.cutoff_bound() else None

    def can_zoom(self, node: Node, *, with_fixed: bool) -> bool:
        bounder, restriction = node.bounder, node.subproblem.restriction
        depth = len(restriction.lineage()) if restriction else 0
        is_on = self.run.techniques["node-presolve"].is_on
        if not is_on or (node.exclusions and bounder.binaries()) or depth >= DEEPEST:
            return False
        box, columns = bounder.box, bounder.program.columns
        self.run.effort.work += len(columns)
        fixed = sum(c.definition is None and box.lower[j] == box.upper[j] for j, c in enumerate(columns))
        return (with_fixed and fixed > 1) or bool(new_coordinates(bounder.program, box.lower, box.upper))
