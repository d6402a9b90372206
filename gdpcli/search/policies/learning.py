"""When the search that learns has a turn at the root, between the tree's nodes.

It leads on a model of machines or strips, whose LP says little. Elsewhere it gets a small share, which grows
while it finds points or has the better bound. That is a global dual bound: it holds for the whole model.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from gdpcli.heuristics.base import Context
from gdpcli.lifting.program import ROOT, Program, Row
from gdpcli.scheduling import Budget, Pace
from gdpcli.search.run import Run

if TYPE_CHECKING:
    from gdpcli.bounding.learning.engine import Clause
    from gdpcli.search.policies.learner import Learner


class Role(NamedTuple):
    """Its pace, the work that it has to begin with, and that of a turn."""

    pace: Pace
    lead: int
    turn: int


LINEAR_ORDERINGS = Role(Pace(30, 30, 30), 3_000_000, 20_000)
NONLINEAR_ORDERINGS = Role(Pace(10, 2, 10), 1_000_000, 20_000)
ELSEWHERE = Role(Pace(0.15, 0.04, 1.0), -10_000, 8000)
FEWEST_INTEGERS = 8  # with fewer, the tree seldom meets a conflict twice
FEWEST_ORDERINGS = 12  # rows; three tasks are quicker to branch on
BUILDING = 60  # work for each row


class SharedClauses(NamedTuple):
    """Short clauses, which hold where the objective's quantity is within a limit."""

    limit: float
    clauses: list[Clause]


class Learning:
    def __init__(self, run: Run, context: Context) -> None:
        self.run, self.context = run, context
        self.bounder = context.designs.bounder
        self.learner: Learner | None = None
        self.cost = BUILDING * self.bounder.lifted.rows
        self.take_role(ELSEWHERE)
        self.technique = run.techniques["learning"]
        self.is_retired = not self.technique.is_on or len(context.designs.integers) < FEWEST_INTEGERS
        self.known: set[tuple[tuple[int, float], ...]] = set()
        """The clauses that it has sent or received."""
        if not self.is_retired and _may_order(self.bounder.program, len(context.designs.integers)):
            self.build()

    @property
    def leads(self) -> bool:
        return self.role is not ELSEWHERE

    def take_role(self, role: Role) -> None:
        self.role, self.budget = role, Budget(self.run.effort, role.pace, role.lead - self.cost)

    def build(self) -> None:
        from gdpcli.bounding.learning.engine import Engine, UnsuitableError
        from gdpcli.search.policies.learner import Learner

        try:
            with self.technique:
                engine = Engine(self.bounder)
        except UnsuitableError:
            self.is_retired = True
            return
        if self.bounder.witness and self.context.designs.top.holds_witness:
            engine.watch(self.bounder.witness)
        self.learner = Learner(self.run, self.context, engine)
        self.run.effort.learning += self.cost
        self.bounder.relaxation.pool = self.bounder.relaxation.pool + engine.cuts()
        if engine.resources:
            self.take_role(NONLINEAR_ORDERINGS if self.bounder.lifted.operations else LINEAR_ORDERINGS)

    def is_due(self) -> bool:
        if not self.is_retired and self.learner is None and self.budget.allows():
            self.build()
        return not self.is_retired and self.budget.allows()

    def take_turn(self) -> None:
        run, learner = self.run, self.learner
        assert learner
        best, conflicts = run.incumbent.objective, learner.solver.conflicts
        run.monitor.enter("discrete")
        run.monitor.count("nodes")
        with self.technique:
            if learner.restart():
                learner.engine.take_up_base()
                learner.take_turn(self.role.turn)
        run.monitor.count("conflicts", learner.solver.conflicts - conflicts)
        self.is_retired = learner.is_done()
        paid = run.incumbent.objective < best or learner.engine.bound() > run.frontier.least_waiting()
        self.technique.successes += paid
        self.budget.settle(paid)

    def export_clauses(self) -> SharedClauses | None:
        """What it has learnt since it was last asked."""
        if self.learner is None:
            return None
        clauses, self.learner.solver.shared = self.learner.solver.shared, []
        self.known.update(map(tuple, clauses or ()))
        return SharedClauses(self.learner.engine.limit, clauses) if clauses else None

    def import_clauses(self, shared_clauses: Sequence[SharedClauses]) -> None:
        if (learner := self.learner) is None or not learner.restart():
            return
        for limit, clauses in shared_clauses:
            for clause in clauses if learner.engine.limit <= limit else ():
                if tuple(clause) not in self.known and learner.solver.restart():
                    learner.solver.forbid(clause)
        self.known = {tuple(clause) for exported in shared_clauses for clause in exported.clauses}


def _may_order(program: Program, integers: int) -> bool:
    """A quick test, before the search for cliques: many switched differences that share their columns."""
    pairs = [pair for row in program.rows if (pair := _switched_difference(program, row))]
    partners = Counter([j for pair in set(pairs) for j in pair])
    return sum([min(partners[i], partners[j]) > 1 for i, j in pairs]) >= max(FEWEST_ORDERINGS, integers / 4)


def _switched_difference(program: Program, row: Row) -> tuple[int, ...]:
    """Its two columns, if the row is one."""
    if not 2 <= len(row.form) <= 4 or row.lower == row.upper:
        return ()
    columns = program.columns
    wide = {j: a for j, a in row.form.items() if columns[j].upper - columns[j].lower > columns[j].integer}
    pairs = (pair for pair in combinations(sorted(wide), 2) if wide[pair[0]] == -wide[pair[1]])
    return next(pairs, ()) if row.scope != ROOT or len(wide) < len(row.form) else ()
