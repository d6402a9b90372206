"""A conflict in numbers: what is needed, and what can be had."""

from collections.abc import Mapping
from dataclasses import replace

from gdpcli.explaining.conflict.parts import Parts
from gdpcli.explaining.conflict.rows import SIGNS, Linear
from gdpcli.explaining.conflict.trials import Trials
from gdpcli.infeasibility import Bound, Member, Shortfall

MOST_TRIED = 4  # sides of constraints; each takes a search
GAP = 1e-6  # as many digits are shown


def of_shares(shares: Mapping[Member | Bound, float]) -> Shortfall:
    needed = sum(share for share in shares.values() if share > 0)
    return Shortfall(needed, -sum(share for share in shares.values() if share < 0), shares)


def of_one_side(parts: Parts, linear: Linear, members: list[int], trials: Trials) -> Shortfall | None:
    """How near one constraint can come while the others hold. That with the largest demand is tried first."""
    sides = [
        (row.side, sign, member, constraint)
        for member in members
        for constraint in parts.scopes[member].constraints
        for sign, row in zip(SIGNS[constraint.relation], linear.sides(constraint), strict=True)
    ]
    sides.sort(key=lambda each: (each[0] <= 0, -abs(each[0])))
    whole = parts.scope(members)
    for side, sign, member, constraint in sides[:MOST_TRIED]:
        others = replace(whole, constraints=tuple(row for row in whole.constraints if row is not constraint))
        lack = (constraint.right, constraint.left) if sign > 0 else (constraint.left, constraint.right)
        best = trials.solve(parts.alone(others, objective=lack), gap=GAP)
        if best.status == "optimal" and best.objective and best.bound and best.bound > 0:
            needed, available = (side, side - best.objective) if side > 0 else (best.objective - side, -side)
            return Shortfall(needed, available, {parts.members[member]: side})
    return None
