"""Branch and bound: pop, propagate, relax, try for a point, fathom or branch."""

import math
from functools import cached_property
from typing import Protocol

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.ties import around
from gdpcli.limits import Stop
from gdpcli.search.frontier import Node
from gdpcli.search.presolving import without_perspectives
from gdpcli.search.rays import is_unbounded
from gdpcli.search.run import Run
from gdpcli.search.splits import FARTHEST

PATIENCE = 2000
"""Once a node cannot be closed, the search looks for better points for at least this many more."""
MOST_DOUBTED = 300
"""Candidates that may owe a branch to rounding. Where curves touch, ever smaller boxes give only those."""
BARELY_HOLDS = (
    "a better point needs a branch of a condition that holds at most within rounding, as where curves touch; "
    "leave a margin in the condition"
)


class Policy(Protocol):
    """What a strategy decides. The node's box and the solution of its relaxation are loaded."""

    def begin(self) -> Node:
        """The stages before the tree, which give its root."""

    def learn(self) -> bool:
        """Between nodes, a turn of a search at the root, if one is due: by blocks, or by learning."""

    def relax(self, node: Node) -> float:
        """Solve the relaxation, with as many cuts as pay."""

    def improve(self, node: Node) -> bool:
        """Look for points and narrow the box. True if the node is to be bounded again."""

    def branch(self, node: Node) -> list[Node]:
        """Nodes that cover this one, the most promising first; none if it cannot be split."""

    def plunges(self, child: Node) -> bool:
        """Whether to go on with a child, before the node of least bound."""


class Tree:
    def __init__(self, run: Run, policy: Policy) -> None:
        self.run = run
        self.frontier = run.frontier
        self.policy = policy
        self.stuck: tuple[float, str] = (math.inf, "")
        """The least bound of a node that could be neither fathomed nor split, and the cause."""
        self.give_up_at = math.inf
        self.ray_start: list[float] | None = None

    def search(self, until: float = math.inf) -> None:
        """Until the tree is done, or the run has done some amount of work."""
        run, frontier = self.run, self.frontier
        while frontier and run.effort.total < until and not self.gives_up():
            if frontier.bound() >= run.cutoff_bound():
                frontier.close(frontier.bound())
                frontier.clear()
            elif not self.policy.learn():
                self.visit(frontier.pop())
                frontier.finish()

    def visit(self, node: Node) -> None:
        if node.bound < self.run.cutoff_bound():
            self.run.pause()
            self.run.nodes += 1
            self.process(node)
        else:
            self.frontier.close(node.bound)

    def gives_up(self) -> bool:
        return self.run.nodes >= self.give_up_at and self.stuck[0] < self.run.cutoff_bound()

    def note_stuck(self, bound: float, cause: str) -> None:
        if bound < math.inf:
            self.frontier.close(bound)
            self.stuck = min(self.stuck, (bound, cause))
            self.give_up_at = min(self.give_up_at, 2 * self.run.nodes + PATIENCE)

    def process(self, node: Node) -> None:
        possible = self.enter(node)
        while possible and self.bound(node):
            if self.avoids_tie(node):
                return
            if not self.policy.improve(node):
                break
        if possible and node.bound < self.run.cutoff_bound():
            self.branch(node)
        else:
            self.frontier.close(node.bound if possible else math.inf)

    def enter(self, node: Node) -> bool:
        bounder = node.bounder
        possible = bounder.enter(node.state, node.branches, node.exclusions)
        self.run.monitor.enter("discrete" if bounder.solution.has_undecided() else "spatial")
        self.run.monitor.count("nodes")
        return possible

    def bound(self, node: Node) -> bool:
        """Propagate and relax. False if that fathoms the node."""
        bounder = node.bounder
        bounder.cut_off(node.subproblem.objective_cutoff(self.run.incumbent.objective))
        bound = self.policy.relax(node) if bounder.propagate() else math.inf
        node.observe(bound, self.run.cutoff_bound())
        self.frontier.current = node.bound
        if is_open := node.bound < self.run.cutoff_bound():
            self.run.look_at(node.subproblem)
        return is_open

    def avoids_tie(self, node: Node) -> bool:
        """If the solution's selection cannot meet a strict inequality, branch around that conflict."""
        bounder = node.bounder
        technique = self.run.techniques["ties"]
        if not (bounder.strict and technique.is_on and bounder.lp.solved) or bounder.solution.fractional():
            return False
        with technique:
            conflicts = node.subproblem.ties.conflicts()
        if not conflicts:
            return False
        technique.successes += 1
        node.state = bounder.save()
        for branches in min((around(each, bounder.box) for each in conflicts), key=len):
            self.frontier.push(node.child(branches, node.exclusions, node.urgent))
        return True

    def branch(self, node: Node) -> None:
        if self.run.incumbent.doubted > MOST_DOUBTED and not node.bounder.undecided():
            self.note_stuck(node.bound, BARELY_HOLDS)
            self.run.incumbent.doubted -= 1
            return
        children = self.policy.branch(node)
        if node.bound == -math.inf:
            self.look_for_ray(node.bounder)
        if not children:
            self.run.adopt_reserve(node.bound)
            self.note_stuck(node.bound, why_stuck(node))
        cutoff_bound = self.run.cutoff_bound()
        for child in reversed(children):
            if child.bound >= cutoff_bound:
                self.frontier.close(child.bound)
            elif child is children[0] and self.policy.plunges(child):
                self.frontier.next = child
            else:
                self.frontier.push(child)

    def look_for_ray(self, bounder: Bounder) -> None:
        """Try to prove the problem unbounded, once for each new incumbent."""
        incumbent = self.run.incumbent
        if incumbent.point is not None and incumbent.point is not self.ray_start:
            self.ray_start = incumbent.point
            if any(is_unbounded(each, incumbent.point) for each in (bounder, self.plain) if each):
                raise Stop("unbounded", "the objective improves without limit from the point shown")

    @cached_property
    def plain(self) -> Bounder | None:
        return without_perspectives(self.run)


def why_stuck(node: Node) -> str:
    bounder = node.bounder
    bounder.restore(node.state)
    box = bounder.box
    for index, column in enumerate(bounder.program.columns):
        lower, upper = box.lower[index], box.upper[index]
        is_far = max(lower, -upper) >= FARTHEST / 10
        is_far |= bounder.lp.unbounded and abs(bounder.matrix.point[index]) > 100
        if column.definition is None and math.isinf(upper - lower) and is_far:
            side = "upper" if bounder.matrix.point[index] > 0 else "lower"
            return f"{column.source[0]} has no {side} bound, and none can be derived; give it one"
    return "a box is too small to split, yet rounding errors or a pole keep its bound from closing the gap"
