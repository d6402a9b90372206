"""A round of cuts from integrality: each kind offers candidates, and the best of all join the LP."""

from collections.abc import Callable

from gdpcli.bounding.cuts.integer.cliques import Cliques
from gdpcli.bounding.cuts.integer.rows import RowCuts
from gdpcli.bounding.relaxation import Cut
from gdpcli.bounding.solution import Solution
from gdpcli.scheduling import Effort

LEAST_VISITS, VISITS_FOR_EACH_ENTRY = 300_000, 150  # the budget of each kind in a round
VISITS_IN_A_UNIT = 300  # of work
LEAST_ENTRIES, ENTRIES_SHARE = 2000, 0.5  # of the cuts of a round; the share is of the LP's own


class IntegerCuts:
    def __init__(self, solution: Solution, effort: Effort) -> None:
        self.solution, self.effort = solution, effort
        self.cliques = Cliques(solution)
        self.rounds = 0
        self.found: set[Cut] = set()
        """At the top."""

    def separate(self, *, is_top: bool) -> list[Cut]:
        """Add cuts to the LP, and return them. Below the top, only the sparse and quick kinds are sought."""
        relaxation, techniques = self.solution.relaxation, self.effort.techniques
        entries = len(relaxation.lifted.row_column)
        self.rounds += 1
        rows = RowCuts(self.solution.lp, self.rounds)
        for name, find in self.kinds(rows, is_top).items():
            if techniques[name].is_on:
                rows.candidates.kind = name
                with techniques[name]:
                    find(LEAST_VISITS + VISITS_FOR_EACH_ENTRY * entries)
        chosen = rows.candidates.select(int(LEAST_ENTRIES + ENTRIES_SHARE * entries))
        self.effort.work += 60 + entries // 20 + rows.work() // VISITS_IN_A_UNIT + 2 * len(chosen)
        for name in {name for _, name in chosen}:
            techniques[name].successes += 1
        cuts = [cut for cut, _ in chosen]
        self.found.update(cuts if is_top else ())
        relaxation.offer_cuts(cuts, 0.0)
        return cuts

    def kinds(self, rows: RowCuts, is_top: bool) -> dict[str, Callable[[int], None]]:
        def cliques(budget: int) -> None:
            for clique in self.cliques.violated(budget / 3):
                rows.offer_clique(clique)

        everywhere: dict[str, Callable[[int], None]] = {
            "knapsack-covers": rows.knapsack_covers,
            "flow-covers": rows.flow_covers,
            "flow-paths": rows.flow_paths,
            "mir": rows.mir_cuts,
        }
        return everywhere | ({"gomory": rows.gomory_cuts, "cliques": cliques} if is_top else {})
