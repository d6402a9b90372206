"""From a proof of infeasibility to a small conflict, its bounds, and its numbers."""

import math
from contextlib import suppress
from functools import cached_property, partial

from gdpcli.errors import ProblemError
from gdpcli.events import Outcome
from gdpcli.explaining.conflict import shortfall
from gdpcli.explaining.conflict.farkas import Certificate, Relaxation
from gdpcli.explaining.conflict.parts import Edge, Parts
from gdpcli.explaining.conflict.reasons import Propagation
from gdpcli.explaining.conflict.rows import Linear, Statement
from gdpcli.explaining.conflict.trials import Trials, deletion_filter
from gdpcli.explaining.conflict.witnesses import filtered
from gdpcli.infeasibility import Bound, Conflict, Shortfall
from gdpcli.limits import Limits, Stop, paused_collection
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.search.run import rare_collections

LEAST_WORK, PROOFS = 3_000_000, 3
"""The members may take a few seconds, and a few times the work of the proof."""
EXTRA_WORK = 300_000  # for each of the other steps
FEW = 20
"""So many members fit on a screen, and so many members or bounds can each have a search."""


def explain(model: Model, proof: Outcome, options: Options, limits: Limits) -> Conflict:
    """Whenever it has to stop, what it has is a true conflict."""
    for each in model.written.variables:
        if each.kind == "integer" and each.upper - each.lower < 1 and math.ceil(each.lower) > each.upper:
            ends = Bound(each.name, "lower", each.lower), Bound(each.name, "upper", each.upper)
            return Conflict((), True, ends)
    finder = Finder(model.written, Trials(proof, options, limits))
    for step, work in (
        (finder.try_the_domain, EXTRA_WORK),
        (finder.start_from_a_proof, LEAST_WORK + proof.work),
        (finder.drop_members, LEAST_WORK + PROOFS * proof.work),
        (finder.drop_bounds, EXTRA_WORK),
        (finder.measure, EXTRA_WORK),
    ):
        finder.trials.budget = work
        # Without its bounds, a part may have too many branches to be read.
        with suppress(Stop, ProblemError), rare_collections():
            limits.check()
            step()
    return finder.conflict()


class Finder:
    """`members` are proven infeasible at all times, within the `edges` if there are any."""

    def __init__(self, written: Model, trials: Trials) -> None:
        self.parts, self.linear = Parts(written), Linear(written)
        self.trials, self.limits = trials, trials.limits
        self.members = list(range(len(self.parts.members)))
        self.needed: set[int] = set()
        self.edges: list[Edge] | None = None
        self.shortfall: Shortfall | None = None

    def conflict(self) -> Conflict:
        edges = self.parts.edges(self.parts.scope(self.members)) if self.edges is None else self.edges
        names = tuple(self.parts.members[member] for member in self.members)
        is_minimal = self.needed.issuperset(self.members)
        return Conflict(names, is_minimal, tuple(map(self._bound, edges)), self.shortfall)

    def try_the_domain(self) -> None:
        """That of the objective, which may be empty within the bounds."""
        verdict = self._is_infeasible([]) if self.parts.domain.constraints else None
        if verdict:
            self.members = []
        elif verdict is not None:
            self.parts.split_domain()

    def start_from_a_proof(self) -> None:
        """From propagation's reasons and, unless those are few, from the LP's Farkas certificate."""
        if not (everything := self.members):
            return
        with paused_collection():
            propagation = Propagation(self.linear, self._statements, self.trials.options.feas_tol)
            reasons = propagation.conflict(self.limits)
        if reasons and not self._adopt_filtered(reasons):
            self._adopt(reasons, set())
        if len(self.members) > FEW or self.members == everything:
            self._adopt_filtered(everything)

    def drop_members(self) -> None:
        def by_presolve(members: list[int]) -> bool | None:
            return self.trials.is_refuted_by_presolve(self.parts.alone(self.parts.scope(members)))

        is_large = len(self.members) - len(self.needed) > FEW
        if is_large and by_presolve(self.members):
            for rest in deletion_filter(self.members, by_presolve, self.needed):
                self.members = rest
        for rest in deletion_filter(self.members, self._is_infeasible, self.needed):
            self.members = rest

    def drop_bounds(self) -> None:
        """Those of a certificate are seldom too many, so they are filtered only if they are few."""
        scope = self.parts.scope(self.members)
        self.edges = self.parts.edges(scope)

        def is_infeasible(edges: list[Edge]) -> bool | None:
            return self.trials.is_infeasible(self.parts.alone(scope, set(edges)))

        if certificate := self._certificate():
            used = [edge for edge in self.edges if edge in certificate.edges]
            if used == self.edges or is_infeasible(used):
                self.edges = used
                if len(used) > FEW:
                    return
        for rest in deletion_filter(self.edges, is_infeasible, set()):
            self.edges = rest

    def measure(self) -> None:
        if (certificate := self._certificate()) and (shares := certificate.shares):
            named = (self.parts.members[key] if isinstance(key, int) else self._bound(key) for key in shares)
            self.shortfall = shortfall.of_shares(dict(zip(named, shares.values(), strict=True)))
        elif len(self.members) <= FEW:
            self.shortfall = shortfall.of_one_side(self.parts, self.linear, self.members, self.trials)

    @cached_property
    def _statements(self) -> list[Statement]:
        found = []
        for scope in self.parts.scopes:
            self.limits.check()
            found.append(self.linear.statement(scope))
        return found

    def _certificate(self) -> Certificate | None:
        relaxation = self._relaxation(self.members)
        found = relaxation.lp.solve()
        return relaxation.certificate(found.multipliers) if found and found.multipliers else None

    def _relaxation(self, members: list[int]) -> Relaxation:
        with paused_collection():
            statements = {member: self._statements[member] for member in members}
            box = partial(self.parts.range, edges=None if self.edges is None else set(self.edges))
            return Relaxation(self.linear, statements, box, self.limits)

    def _adopt_filtered(self, members: list[int]) -> bool:
        relaxation = self._relaxation(members)
        if not ((found := relaxation.lp.solve()) and found.multipliers):
            return False
        support, budget = relaxation.support(found.multipliers), self.trials.budget
        if len(self.members) < len(members) and set(support).issuperset(self.members):
            return False  # it has nothing to add to the conflict in hand
        kept, needed = filtered(self._relaxation(support), self.parts, self.trials)
        self.trials.budget = max(self.trials.budget, budget // 2)  # what is left must still be confirmed
        return self._adopt(kept, needed)

    def _adopt(self, members: list[int], needed: set[int]) -> bool:
        if members == self.members:
            self.needed |= needed
        elif len(members) < len(self.members) and self._is_infeasible(members):
            self.members, self.needed = members, needed
        return members == self.members

    def _is_infeasible(self, members: list[int]) -> bool | None:
        return self.trials.is_infeasible(self.parts.alone(self.parts.scope(members)))

    def _bound(self, edge: Edge) -> Bound:
        variable = self.parts.model.variables[edge[0]]
        return Bound(variable.name, edge[1], getattr(variable, edge[1]))
