"""Better multipliers for the linking rows, by the boxstep method (Marsten, Hogan and Blankenship).

Each known point of a block lies above that block's part of the dual function. The master maximises the sum
of those estimates, in a box round the best multipliers so far. Without the box it would be the dual of
Dantzig and Wolfe's master, whose multipliers swing from one extreme to another.
"""

import math
from collections.abc import Sequence

from gdpcli.exact.numbers import nearest
from gdpcli.lifting.forms import Form, evaluate, offset
from gdpcli.lp.stacked import StackedProgram
from gdpcli.search.decomposition.extraction import Values
from gdpcli.search.decomposition.lagrangean import Lagrangean
from gdpcli.search.decomposition.multipliers import Multipliers, Splitting
from gdpcli.search.decomposition.restricted_master import Proposal, combine_proposals
from gdpcli.search.decomposition.whole import Turns, Whole

ACCURACY = 0.1  # of the gap, for all the blocks' trees together
FIRST_STEP = 0.1  # of a multiplier's size
GOOD = 0.5  # of the predicted gain; after such a step the box grows
CONVERGED = 0.02  # of the gap


class Boxstep:
    """`best` has the highest bound so far. The prices of its shared columns stay as they are."""

    def __init__(self, first: Lagrangean) -> None:
        self.best, self.whole, self.splitting = first, first.whole, first.splitting
        self.rows = [self.whole.graph.constraints[k].rows[0] for k in self.splitting.rows]
        self.parts: list[dict[int, Form]] = [{} for _ in self.splitting.blocks]
        """For each block, its terms of the rows in which it has any."""
        for place, row in enumerate(self.rows):
            for j, a in row.form.items():
                self.parts[self.splitting.holders[j][0]].setdefault(place, {})[j] = a
        self.known: list[list[Proposal]] = [[] for _ in self.parts]
        self.step = FIRST_STEP

    def turns(self) -> Turns:
        whole, trial, predicted = self.whole, self.best, math.inf
        while True:
            gap = whole.gap(whole.run.bound())
            for _ in trial.solve(trial.unsettled(ACCURACY * gap), ACCURACY * gap):
                yield False
            whole.raise_bound(trial.bound())
            self.note(trial, [answer.point for answer in trial.answers])
            self.combine()
            yield True
            self.move(trial, predicted)
            gap = whole.gap(whole.run.bound())
            if (proposal := self.master(gap)) is None:
                return
            predicted, rows = proposal
            if predicted - self.best.bound() - self.best.slack() < CONVERGED * gap:
                if self.best.slack() < 2 * ACCURACY * gap or max(self.best.tries) > 3:
                    return
                trial = self.best
            else:
                multipliers = Multipliers(self.splitting, rows, self.best.multipliers.paid)
                trial = Lagrangean(whole, self.splitting, multipliers, {})
                trial.tries = self.best.tries.copy()

    def note(self, dual: Lagrangean, points: Sequence[Values | None]) -> None:
        """A point for each block."""
        prices, costs = list(dual.multipliers.rows.values()), dual.multipliers.costs
        for point, priced, parts, known in zip(points, costs, self.parts, self.known, strict=True):
            if point is not None:
                links = {place: evaluate(form, point) for place, form in parts.items()}
                cost = evaluate(priced, point) + sum(prices[place] * link for place, link in links.items())
                if not any(each.links == links and each.cost <= cost for each in known):
                    known.append(Proposal(point, cost, links))

    def combine(self) -> None:
        """With the incumbent's own parts among the proposals, some choice of them meets the rows."""
        if values := self.whole.values():
            self.note(self.best, [{j: values[j] for j in block.columns} for block in self.splitting.blocks])
            combine_proposals(self.whole, self.rows, self.known)

    def move(self, trial: Lagrangean, predicted: float) -> None:
        if trial is not self.best:
            gain = trial.bound() - self.best.bound()
            self.step *= 2 if gain > GOOD * (predicted - self.best.bound()) else 1 if gain > 0 else 0.5
            self.best = trial if gain > 0 else self.best

    def master(self, gap: float) -> tuple[float, dict[int, float]] | None:
        """The estimate at its maximum, and the multipliers there."""
        if not all(self.known):
            return None
        centre, count = list(self.best.multipliers.rows.values()), len(self.rows)
        radii = [self.step * size for size in self.sizes(centre, gap)]
        # Columns: the goal, each row's move and its side's term, and each block's estimate.
        first = 1 + 2 * count
        lp = StackedProgram(first + len(self.parts), is_strict=False)
        lower, upper = [-math.inf] * (first + len(self.parts)), [math.inf] * (first + len(self.parts))
        for place, (row, y, radius) in enumerate(zip(self.rows, centre, radii, strict=True)):
            lower[1 + place] = -1.0 if row.upper < math.inf else max(-1.0, -y / radius)
            upper[1 + place] = 1.0 if row.lower > -math.inf else min(1.0, -y / radius)
            for side in {nearest(side) for side in (row.lower, row.upper) if type(side) is not float}:
                lp.push([1 + count + place, 1 + place], [1.0, -radius * side], -math.inf, y * side)
        for number, known in enumerate(self.known):
            for _, cost, links in known:
                slopes = [radii[place] * link for place, link in links.items()]
                paid = sum(centre[place] * link for place, link in links.items())
                lp.push(
                    [first + number, *(1 + place for place in links)], [1.0, *slopes], -math.inf, cost - paid
                )
        terms = range(1 + count, first + len(self.parts))
        lp.push([0, *terms], [1.0, *[-1.0] * len(terms)], -math.inf, 0.0)
        lp.confine(lower, upper)
        lp.aim(0, -1.0)
        value, solution, _ = lp.solve()
        self.whole.run.effort.learning += 1000 + sum(
            len(k) * (30 + len(p)) for k, p in zip(self.known, self.parts, strict=True)
        )
        if not math.isfinite(value):
            return None
        moved = (y + radius * move for y, radius, move in zip(centre, radii, solution[1:], strict=False))
        return nearest(offset(self.whole.program.objective)) - value, dict(
            zip(self.splitting.rows, moved, strict=True)
        )

    def sizes(self, centre: list[float], gap: float) -> list[float]:
        """Of the multipliers. One that is 0 gets a size at which its row is worth some of the gap."""
        reach = [0.0] * len(self.rows)
        for parts, known in zip(self.parts, self.known, strict=True):
            for place in parts:
                reach[place] += max(abs(each.links[place]) for each in known)
        return [abs(y) + 10 * gap / len(reach) / (each or 1.0) for y, each in zip(centre, reach, strict=True)]


def boxstep(whole: Whole) -> Turns:
    assert whole.duals is not None
    structure = whole.structure
    splitting = Splitting(whole.graph, structure.parts, structure.rows, structure.design)
    yield from Boxstep(Lagrangean(whole, splitting, whole.duals.multipliers(splitting), {})).turns()
