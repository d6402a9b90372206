"""Local search around the centre: among its neighbouring designs, and from other starts."""

from gdpcli.heuristics.base import Focus, Heuristic
from gdpcli.heuristics.diving import Diver

FIRST_STEPS = (0.3, 0.3, 0.1, 0.02)  # shares of an operand's range; varied, to reach other local optima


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
        return bool(self.context.centre and self.bounder.lifted.operations)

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
