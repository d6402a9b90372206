"""Tangents of the envelopes at the solution. In the hull of a term they are perspective cuts."""

import cython

from gdpcli.bounding.solution import Solution

if not cython.compiled:
    from gdpcli.bounding.relaxation import CUT_DEPTH, OVER, UNDER


def separate(solution: Solution) -> int:
    relaxation = solution.relaxation
    found = 0
    for operation in range(relaxation.lifted.operations):
        scope = relaxation.lifted.operation_scope[operation]
        if relaxation.sides[operation] and relaxation.weight(scope) > 1e-5:
            side = 1 if solution.gap(operation) > 0 else -1
            operator = relaxation.lifted.operators[operation]
            is_needed = relaxation.sides[operation] & (UNDER if side > 0 else OVER)
            if is_needed and operator.cut(relaxation.cell, side, solution.x, solution.y, solution.z):
                found += relaxation.offer(scope, relaxation.stage_estimator(operation), operation, CUT_DEPTH)
    return found
