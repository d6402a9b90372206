"""Dives from a local solution in which the terms are fixed, and the other integers are still real."""

from collections.abc import Sequence

from gdpcli.bounding.box import Branch
from gdpcli.heuristics.base import Context, Focus, Heuristic
from gdpcli.heuristics.diving import Diver
from gdpcli.heuristics.rounding import Rule, nearest, opposite, up, upward
from gdpcli.heuristics.start import covering

LOCAL_ROUNDS = 30  # descents; each rounds a quarter, so that this is ample
NEARLY_FEASIBLE = 0.1  # summed scaled residuals; rounding will move the point further anyway
MANY_INTEGERS = 100
"""With this many left, rounding goes too far astray, and HiGHS's heuristics are worth their time."""
MILP_GAP, MILP_NODES = 0.001, 10  # relative, and nodes; HiGHS's root heuristics are all that is wanted


class LocalDive(Heuristic):
    """In the relaxation's terms, and now and then with every unit built."""

    repeats = False

    def applies(self, focus: Focus) -> bool:
        lifted = self.bounder.lifted
        is_ready = self.context.centre and lifted.operations and focus.designs is self.designs
        return bool(is_ready) and not all(lifted.scope_of_indicator[j] for j in self.designs.integers)

    def run(self, focus: Focus) -> None:
        if (point := self.relax_locally(*self.terms_to_try(focus.point))) is None:
            return
        state, best = self.bounder.save(), self.designs.incumbent.objective
        if found := self.dive_linearly(point, self.random.choice((upward, nearest))):
            self.context.complete(self.designs, found)
        self.bounder.restore(state)
        if self.designs.incumbent.objective == best and (found := self.dive_locally(point)):
            self.context.complete(self.designs, found)

    def terms_to_try(self, relaxed: list[float]) -> tuple[list[float], list[Branch]]:
        """A point, and the branches that go before its terms."""
        context = self.context
        if self.runs % 4 == 0 and self.bounder.lifted.choices:
            return covering(self.bounder, (None if self.runs else context.start) or context.centre), []
        return relaxed, []

    def relax_locally(self, point: list[float], first: Sequence[Branch] = ()) -> list[float] | None:
        """Fix the terms alone, and find a local solution in which the other integers may be fractional."""
        terms = [j for j in self.designs.integers if self.bounder.lifted.scope_of_indicator[j]]
        return self.descend(point) if self.designs.fix(point, first, terms) else None

    def descend(self, point: list[float]) -> list[float] | None:
        violation, objective, values, _ = self.designs.descend(point)
        is_promising = violation < NEARLY_FEASIBLE and objective < self.designs.incumbent.objective
        return values if is_promising else None

    def dive_locally(self, point: list[float]) -> list[float] | None:
        """After `relax_locally`: round a share of the fractional integers up, and descend again."""
        for _ in range(LOCAL_ROUNDS):
            fractions = ((point[j] % 1, j) for j in self.bounder.undecided())
            fractional = [(fraction, j) for fraction, j in fractions if 1e-5 < fraction < 1 - 1e-5]
            if not fractional or self.bounder.effort.is_overdue():
                break
            roundings = [up(j, point[j]) for _, j in sorted(fractional, reverse=True)]
            state = self.bounder.save()
            if not self.bounder.box.follow_where_possible(roundings[: 1 + len(roundings) // 4]):
                self.bounder.restore(state)
                if not self.bounder.box.follow_where_possible([opposite(roundings[0])]):
                    return None
            if (lower := self.descend(point)) is None:
                return None
            point = lower
        return point

    def dive_linearly(self, point: list[float], rule: Rule) -> list[float] | None:
        """After `relax_locally`: hold enough real operands near the point that nearly a MILP is left."""
        if not self.hold_cover(point):
            return None
        if len(self.bounder.undecided()) < MANY_INTEGERS:
            return Diver(self.designs).dive(
                self.bounder.save(), rule, self.bounder.effort.due - self.bounder.effort.work
            )
        return self.bounder.solve_milp(MILP_GAP, MILP_NODES) if Diver(self.designs).resolve() else None

    def hold_cover(self, point: list[float]) -> bool:
        """A product is linear once either factor is held, so products come last, and may need nothing."""
        lifted, box = self.bounder.lifted, self.bounder.box
        selected = [k for k, s in enumerate(lifted.operation_scope) if box.lower[lifted.indicator[s]] > 0.5]
        for k in sorted(selected, key=lambda k: lifted.operators[k].name == "product"):
            operands = list(lifted.operand[2 * k : 2 * k + 2])
            if lifted.operators[k].name == "product":
                if any(box.upper[j] - box.lower[j] < 1e-3 * (1 + abs(point[j])) for j in operands):
                    continue
                operands = [max(operands, key=lambda j: (not lifted.integer[j], abs(point[j]) > 0))]
            holds = [_near(j, point[j]) for j in operands if not lifted.integer[j]]
            if not box.follow_where_possible(holds):
                return False
        return True


class TermMove(LocalDive):
    """In the centre's terms: as they are, with each one changed, then with two. The other integers follow."""

    repeats = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.successes = 1  # in advance, as the terms are the decisions that matter most
        self.centre: list[float] = []
        self.moves: list[Branch] = []
        self.untried: list[Branch] = []

    def applies(self, focus: Focus) -> bool:
        return bool(self.bounder.lifted.choices) and super().applies(focus)

    def terms_to_try(self, relaxed: list[float]) -> tuple[list[float], list[Branch]]:
        if self.centre is not self.context.centre:
            self.centre, is_term = self.context.centre, self.bounder.lifted.scope_of_indicator
            self.moves = [move for move in self.context.moves if is_term[move.column]]
            self.untried = self.random.sample(self.moves, len(self.moves))
            return self.centre, []
        moves = (
            [self.untried.pop()] if self.untried else self.random.sample(self.moves, min(2, len(self.moves)))
        )
        return self.centre, moves


def _near(column: int, value: float) -> Branch:
    return Branch(column, value - 1e-6 * (1 + abs(value)), value + 1e-6 * (1 + abs(value)))
