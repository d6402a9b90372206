"""Local search around the centre: among its neighbouring designs, and from other starts."""

from functools import cached_property

from gdpcli.heuristics.base import Focus, Heuristic
from gdpcli.heuristics.diving import Diver
from gdpcli.heuristics.local.annealing import Annealing

FIRST_STEPS = (0.3, 0.3, 0.1, 0.02)  # shares of an operand's range; varied, to reach other local optima
HEATS = (0.4, 0.15, 0.05)  # of a typical move's effect; the lower ones stay near the start


class Move(Heuristic):
    """Flip a choice or step an integer. When each such move has been tried, make a few at random."""

    def applies(self, focus: Focus) -> bool:
        return bool(self.context.centre and self.bounder.lifted.operations and self.designs.integers)

    def run(self, focus: Focus) -> None:
        context, random, diver = self.context, self.random, Diver(self.designs)
        if context.untried:
            moves = [context.untried.pop()]
        else:
            moves = random.sample(context.moves, min(len(context.moves), random.choice((2, 2, 3, 4))))
        if not (self.designs.fix(context.centre, moves) or diver.repair(context.centre, moves)):
            return
        visits = self.designs.visit()
        if visits.bit_count() == 1 and diver.resolve():
            starts = [context.centre, self.bounder.point(), *filter(None, [context.start])]
            for start in starts if visits == 1 else [random.choice(starts)]:
                if context.solve(self.designs, start, random.choice(FIRST_STEPS)) < 1e-6:
                    break


class Restart(Heuristic):
    """Solve the centre's design from a known point, with some or all of its columns made random."""

    def applies(self, focus: Focus) -> bool:
        return bool(self.context.centre) and not self.context.is_convex

    def run(self, focus: Focus) -> None:
        box, random, context = self.bounder.box, self.random, self.context
        if not self.designs.fix(context.centre):
            return
        share = random.choice((0.02, 0.1, 0.3, 1.0))
        start = random.choice((context.centre, context.start or context.centre)).copy()
        for column, value in enumerate(self.designs.start(start)):
            if random.random() < share:
                reach = 10 * (1 + abs(value))
                lower, upper = max(box.lower[column], value - reach), min(box.upper[column], value + reach)
                start[column] = random.uniform(min(lower, upper), upper)
        context.solve(self.designs, start, random.choice(FIRST_STEPS))


class Anneal(Heuristic):
    """For a model of integers alone. Each run is twice as long as the last, while that fits its turn."""

    needs_lps = False
    periods = 20

    @cached_property
    def annealing(self) -> Annealing | None:
        lifted, box = self.bounder.lifted, self.bounder.box
        free = [j for j, column in enumerate(lifted.program.columns) if column.definition is None]
        is_whole = all(lifted.integer[j] or box.base_lower[j] == box.base_upper[j] for j in free)
        is_suited = is_whole and self.designs.integers and not lifted.choices
        return Annealing(self.bounder, self.designs.integers) if is_suited else None

    def applies(self, focus: Focus) -> bool:
        return focus.designs is self.designs and self.annealing is not None

    def run(self, focus: Focus) -> None:
        assert self.annealing is not None
        designs, effort, began = self.designs, self.bounder.effort, self.bounder.effort.work
        self.bounder.restore(designs.top)
        guide = self.context.centre if self.context.centre and self.random.random() < 0.5 else focus.point
        start = [float(round(value)) for value in designs.start(guide)]
        heat, seed = self.random.choice(HEATS), self.random.randrange(1, 2**31 - 1)
        found = self.annealing.anneal(start, self.periods, heat, seed)
        self.periods *= 2 if 2 * effort.work - began < effort.due else 1
        if found:
            designs.incumbent.offer_if_feasible(self.bounder, found)
