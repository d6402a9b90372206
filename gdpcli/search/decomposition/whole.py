"""What the blocks' methods know of the whole model, and how they hand it their points and bounds."""

import math
from collections.abc import Iterator, Mapping
from random import Random

from gdpcli.bounding.box import Branch
from gdpcli.bounding.witness import TOLERANCE, WitnessLostError
from gdpcli.lifting.forms import ONE, Form, evaluate
from gdpcli.lifting.program import ROOT
from gdpcli.search.decomposition.duals import Duals
from gdpcli.search.decomposition.extraction import Box, Values
from gdpcli.search.decomposition.partition import partition
from gdpcli.search.decomposition.shapes import Shape
from gdpcli.search.decomposition.solver import BlockSolver
from gdpcli.search.decomposition.structure import Structure
from gdpcli.search.subproblem import Subproblem

type Turns = Iterator[bool]
"""A method yields wherever it may rest, and True at a milestone, where it has done enough to be judged."""

WIDEST_GAP = 0.2  # of the objective; tolerances follow the gap, but not one that is wider or unknown
TINY = 1e-12  # a gap; steps and tolerances are shares of it, and must not vanish
FIRST_STEP = 0.1  # of an operand's range
FEASIBLE = 1e-3
OFFER_WORK = 4  # for each nonzero


class Whole:
    def __init__(self, top: Subproblem, structure: Structure, shape: Shape, solver: BlockSolver) -> None:
        self.top, self.structure, self.shape, self.solver = top, structure, shape, solver
        self.run, self.graph, self.program = solver.run, structure.graph, structure.graph.program
        self.random = Random(self.run.options.seed)
        self.has_local_variables = any(c.scope != ROOT and c.definition is None for c in self.program.columns)
        self.bound = -math.inf
        """The best that the blocks have given."""
        self.duals: Duals | None = None
        """Of the root's relaxation, before its cuts from integrality."""
        self.guide: list[float] = []
        """The latest solution of that relaxation."""
        self._followed: tuple[list[float] | None, list[float]] = None, []

    def pieces(self, weight: float) -> list[list[int]]:
        """All the parts' constraints, cut anew into pieces of about some weight or less."""
        self.run.effort.learning += 2 * self.graph.nonzeros
        return partition(self.structure.coarse, weight, self.random)

    def neighbourhoods(self, weight: float) -> list[list[int]]:
        """Pieces, of which small ones are put together so that they can trade in the linking rows."""
        pieces = self.pieces(weight)
        if not self.structure.rows:
            return pieces
        pieces = sorted(
            pieces, key=lambda piece: -self.distance(piece) * self.random.random() - self.random.random()
        )
        easy = [k for piece in pieces if not self.graph.weight_of(piece) for k in piece]
        groups, room = [easy], weight
        for piece in pieces:
            if own := self.graph.weight_of(piece):
                if room < own / 2:
                    groups, room = [*groups, []], weight
                groups[-1] += piece
                room -= own
        return groups

    def distance(self, piece: list[int]) -> float:
        """How many of its integers differ between the incumbent and the root's solution, up to a few."""
        columns, values, guide = self.program.columns, self.values(), self.guide
        integers = (j for j in self.graph.columns_of(piece) if columns[j].integer)
        return 3 * min(1.0, sum(abs(values[j] - guide[j]) for j in integers))

    def descend(self, point: Values, box: Box) -> list[float]:
        """By successive LPs of the whole model, in which a design can move with all its blocks.

        It leaves the whole's box narrowed, so it is not for the turns beside the root's LP.
        """
        designs, values = self.top.designs, self.listed(point)
        designs.box.cut_off(math.inf)
        if designs.fix(values, [Branch(j, *ends) for j, ends in box.items()]):
            descent = designs.successive.descend(designs.start(values), math.inf, FIRST_STEP)
            if descent.violation < FEASIBLE:
                self.run.incumbent.offer_if_feasible(self.top.bounder, values := descent.values)
        return values

    def listed(self, point: Mapping[int, float]) -> list[float]:
        """The blocks' points lack the free columns of terms, which the model gives."""
        values = [point.get(j, 0.0) for j in range(len(self.program.columns))]
        values[ONE] = 1.0
        return self.program.image(self.program.model_point(values)) if self.has_local_variables else values

    def values(self) -> list[float]:
        """Of the columns, at the incumbent; none if there is none."""
        if (point := self.run.incumbent.point) is not self._followed[0] and point is not None:
            self._followed = point, self.program.image(point)
        return self._followed[1]

    def offer(self, point: Mapping[int, float]) -> None:
        self.run.effort.learning += OFFER_WORK * self.graph.nonzeros
        self.run.incumbent.offer(self.top.bounder, self.listed(point))

    def raise_bound(self, bound: float) -> None:
        if (witness := self.witness()) is not None:
            check_bound("the blocks' sum", bound, self.program.objective, witness)
        # The box may have been narrowed against the incumbent, so nothing is proven above that.
        self.bound = max(self.bound, min(self.top.rounded(bound), self.run.incumbent.objective))
        self.run.frontier.global_bound = max(self.run.frontier.global_bound, self.bound)

    def gap(self, bound: float, size: float = 0.0) -> float:
        """From a bound to the incumbent, as a measure for tolerances. `size` is a guess at the objective."""
        best = self.run.incumbent.objective
        size = max(
            abs(each) for each in (best, bound if best in (0, math.inf) else 0.0, size) if math.isfinite(each)
        )
        return max(self.run.allowed_gap(size), min(best - bound, WIDEST_GAP * size), TINY)

    def witness(self, box: Box | None = None) -> Values | None:
        """Its columns' values, if it is in the box and could still be the best point."""
        witness = self.top.bounder.witness
        if witness is None or not self.top.designs.top.holds_witness:
            return None
        values = dict(enumerate(witness.values[: len(self.program.columns)]))
        is_best = witness.objective < self.run.incumbent.objective - TOLERANCE * max(
            1.0, abs(witness.objective)
        )
        is_inside = all(lower <= values[j] <= upper for j, (lower, upper) in (box or {}).items())
        return values if is_best and is_inside else None


def check_bound(step: str, bound: float, cost: Form, witness: Values) -> None:
    size = sum(abs(evaluate({j: a}, witness)) for j, a in cost.items())
    if bound > (value := evaluate(cost, witness)) + 10 * TOLERANCE * max(1.0, size):
        raise WitnessLostError(f"{step} gives a bound of {bound}, but the point has {value}")
