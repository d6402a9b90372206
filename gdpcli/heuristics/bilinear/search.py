"""Alternates between a MILP with the products linearised, and the NLP of the design that it proposes.

It is successive linear programming with integers, in a large neighbourhood of a centre. An infeasible centre
is repaired, and a feasible one improved. Where that gets no further, a new dive or a kick of the incumbent
makes a new centre, as in iterated local search.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from gdpcli.heuristics.base import Context, Focus
from gdpcli.heuristics.bilinear.first_design import CompactDive
from gdpcli.heuristics.bilinear.linearisation import Linearisation, Trust, real_products
from gdpcli.heuristics.local.successive import Descent
from gdpcli.heuristics.neighbourhoods import LinkedNeighbourhood

BOLD = Trust(0.3, frees_terms=True)
TRUSTS = Trust(1.0, frees_idle=False), Trust(0.1), Trust(0.1, frees_idle=False), BOLD, Trust(0.0)

FEWEST_INTEGERS, FEWEST_PRODUCTS = 60, 30  # with fewer, the tree's own LPs are as quick
MANY_PRODUCTS = 300  # with more, the root's LPs take longer than a first design
WAIT = 3_000_000  # work; until then such a model is left to the dives and the tree, which may well solve it
MOSTLY = 0.9  # of the operations are products; the tangents of others are a poor guide to a new design
MOST_NONZEROS = 100_000  # beyond, loading the model for each step costs more than the step
LEAD_WORK = 600  # before the root's cuts, for each nonzero
LONGEST_LEAD = 9_000_000  # work in all
LEAD_PATIENCE = 2_500_000  # work without a better point that ends the lead

GAP, NODES = 1e-3, 50  # of one MILP; many small neighbourhoods find more than a few large ones
FIRST_SIZE, LEAST_SIZE = 80, 10  # free integers
STEP_WORK = 250_000  # a neighbourhood whose tree takes more shrinks
GAIN = 1e-4  # relative; a smaller one is not worth a MILP
MET, CLOSE, NEARLY = 1e-6, 1e-3, 0.1  # summed scaled residuals: feasible; after refinement; after short steps
SHORT_STEP = 0.01  # a share of each operand's range
WEIGHT_GROWTH, MOST_WEIGHT = 2, 30  # factors on the price of a violation; more would drown the objective
FAILED_REPAIRS = 6  # in a row, before a new dive
FAILED_SWEEPS = 1.5  # before a kick, the steps that failed have freed each integer so many times
KICK = 3  # the terms that a kick shuns, or integers that it pushes down


@dataclass(slots=True)
class Arm:
    """A kind of step, with its record."""

    trust: Trust
    size: float = FIRST_SIZE
    work: int = 0
    successes: int = 0

    def priority(self) -> float:
        return self.work / (1 + self.successes)


class Alternation(LinkedNeighbourhood):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        lifted = self.bounder.lifted
        self.products = len(real_products(lifted))
        is_bilinear = self.products >= MOSTLY * lifted.operations
        self.needs_lps = not (is_bilinear and self.products >= MANY_PRODUCTS)
        if is_bilinear and self.is_worthwhile():
            self.successes = 2  # in advance, since it takes several short steps to show its worth
        self.arms = [Arm(trust) for trust in TRUSTS]
        self.centre: Descent | None = None
        self.best = math.inf
        """The incumbent's objective, when the centre last moved to it."""
        self.improved_at = 0
        self.fatigue = 0.0
        """It grows with each step that fails. At 1, the centre is given up."""
        self.weight = 1.0
        """Of the violations against the objective. It grows while the repairs get nowhere."""

    @cached_property
    def model(self) -> Linearisation:
        self.bounder.restore(self.designs.top)
        return Linearisation(self.bounder)

    @cached_property
    def diver(self) -> CompactDive:
        return CompactDive(self.designs, self.model, self.linked)

    def applies(self, focus: Focus) -> bool:
        return self.is_worthwhile() and (not self.needs_lps or self.bounder.effort.work > WAIT)

    def is_worthwhile(self) -> bool:
        is_large = len(self.designs.integers) >= FEWEST_INTEGERS and self.products >= FEWEST_PRODUCTS
        return is_large and len(self.bounder.lifted.row_column) <= MOST_NONZEROS

    def leads(self, focus: Focus) -> bool:
        """Whether to run once more before the root's cuts."""
        if self.needs_lps or not self.applies(focus):
            return False
        end = math.inf if self.designs.incumbent.point is None else self.improved_at + LEAD_PATIENCE
        return self.work < min(end, LONGEST_LEAD, LEAD_WORK * self.model.rows.nonzeros)

    def run(self, focus: Focus) -> None:
        incumbent, began = self.designs.incumbent, self.bounder.effort.work
        if incumbent.objective < self.best:
            self.return_to_incumbent()
        if self.centre is None or (self.fatigue >= 1 and incumbent.point is None):
            point = self.diver.dive(self.random, is_first=not self.runs)
            self.centre, self.fatigue, self.weight = self.complete(point) if point else None, 0.0, 1.0
        elif self.fatigue >= 1:
            self.kick()
        else:
            arm = min(self.arms, key=Arm.priority)
            step = self.repair if self.centre.violation > MET else self.improve
            if found := step(arm, self.centre):
                self.centre, self.fatigue = found, 0.0
                arm.successes += 1
            arm.work += self.bounder.effort.work - began
        if incumbent.objective < self.best:
            self.improved_at = self.work + self.bounder.effort.work - began

    def return_to_incumbent(self) -> None:
        self.context.follow_incumbent()
        best = self.designs.incumbent.objective
        if best < self.best - GAIN * abs(best):
            self.fatigue = 0.0
        self.best, self.centre = best, Descent(0.0, best, self.context.centre, False)

    def repair(self, arm: Arm, centre: Descent) -> Descent | None:
        """A design that is nearer to feasibility, from the integers around an operation that is violated."""
        weights = [1e-12 + each for each in self.model.residuals(centre.values)]
        seeds = self.random.choices(self.bounder.lifted.result, weights)
        found = self.step(arm, centre.values, self.linked(seeds, arm.size))
        if found and found.violation < 0.95 * centre.violation:
            return found
        self.fatigue += 1 / FAILED_REPAIRS
        self.weight = min(MOST_WEIGHT, WEIGHT_GROWTH * self.weight)
        return None

    def improve(self, arm: Arm, centre: Descent) -> Descent | None:
        """A better design. One that would be better, but is infeasible, gets one repair."""
        cutoff = centre.objective - GAIN * abs(centre.objective)
        free = self.anywhere(arm.size)
        found = self.step(arm, centre.values, free, cutoff)
        if found and found.violation > MET and found.objective < cutoff:
            found = self.step(Arm(TRUSTS[0]), found.values, free)
        if found and found.violation <= MET and found.objective < cutoff:
            return found
        self.fatigue += len(free) / len(self.designs.integers) / FAILED_SWEEPS
        return None

    def kick(self) -> None:
        """Put a price on some of the incumbent's terms, so that the MILP finds a way around them."""
        self.return_to_incumbent()
        values, free = self.context.centre, self.anywhere(FIRST_SIZE)
        active = sorted(j for j in free - self.model.idle if values[j] > self.model.lower[j] + 0.5)
        chosen = self.random.sample(active, min(len(active), self.random.randint(1, KICK)))
        if found := self.step(Arm(BOLD), values, free, shunned=chosen):
            self.centre, self.fatigue = found, 0.0

    def anywhere(self, size: float) -> set[int]:
        return self.linked([self.random.choice(self.designs.integers)], size)

    def step(
        self,
        arm: Arm,
        centre: list[float],
        free: set[int],
        cutoff: float = math.inf,
        shunned: Sequence[int] = (),
    ) -> Descent | None:
        """One MILP and its NLP. Without a cutoff, the tangents may be missed at a price."""
        model, box, is_elastic = self.model, self.bounder.box, cutoff == math.inf
        self.bounder.restore(self.designs.top)
        kept = self.kept(free, centre)  # the top box may have narrowed past some of them
        if not box.follow([b for b in kept if box.lower[b.column] <= b.lower <= box.upper[b.column]]):
            return None
        milp = model.around(centre, arm.trust, self.weight if is_elastic else 0.0)
        milp.change_costs({j: model.cost.get(j, 0.0) + self.weight * model.price for j in shunned})
        if is_elastic:
            milp.suggest({j: round(centre[j]) for j in self.designs.integers})
        point = milp.solve(GAP, NODES, cutoff)
        is_easy = milp.is_exhausted and milp.tree_work < STEP_WORK
        arm.size = min(max(LEAST_SIZE, arm.size * (1.25 if is_easy else 0.8)), len(self.designs.integers))
        return self.complete(point) if point else None

    def complete(self, point: list[float]) -> Descent | None:
        """By successive LPs alone, since Ipopt would take as long as many steps."""
        designs, incumbent = self.designs, self.designs.incumbent
        if not designs.fix(point):
            return None
        incumbent.offer_if_feasible(self.bounder, point)
        found = designs.descend(point)
        if CLOSE < found.violation < NEARLY:
            found = min(found, designs.descend(found.values, SHORT_STEP))
        if found.violation <= CLOSE and incumbent.is_improved(found.objective, GAIN):
            incumbent.offer(self.bounder, found.values)
        return found if found.violation < math.inf else None
