"""``piecewise``, and powers that keep the sign of their base."""

import math
from collections.abc import Sequence
from itertools import pairwise

from gdpcli.model.constants import added
from gdpcli.model.curves import pieces
from gdpcli.model.graph import EITHER
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.folding import Folder
from gdpcli.reading.formulas.symbols import Term, show

USAGE = "write it like piecewise(x, (0, 0), (10, 5)) or piecewise(x, (a[k], b[k]) for k in K)"


def piecewise(folder: Folder, x: Term, points: Sequence[tuple[float, float]], at: int, is_data: bool) -> Term:
    """Data cannot choose, so at a jump it takes the later value."""
    if len(points) < 2:
        raise Fault("piecewise needs at least two points", USAGE, at=at)
    for (before, _), (after, _) in pairwise(points):
        if after < before:
            cause = f"the points must be in rising order of x, but {show(after)} follows {show(before)}"
            raise Fault(cause, "repeat an x for a jump", at=at)
    operands = [folder.position(number, at) for number in (x, *(each for point in points for each in point))]
    parts = pieces(points)
    if any(math.isnan(part.slope) for part in parts):
        raise Fault("a slope of this curve is too large", "repeat an x for a jump", at=at)
    if type(x) is not int:
        given = [y for each, y in points if each == x]
        if given and (is_data or len(set(given)) == 1):
            return given[-1]
        for left, right, height, slope in parts:
            if left < x < right:
                return folder.combine(
                    "sum", (height, folder.combine("mul", (slope, added(x, -left)), at)), at
                )
        if not given:
            folder.on_undefined(f"piecewise at {show(x)}, outside its points,", at)
    return folder.graph.add("piecewise", tuple(operands))


def with_signed_powers(folder: Folder, factors: list[tuple[str, Term, int]]) -> list[tuple[str, Term, int]]:
    """The factors of a product, of which ``sign(q)`` and ``abs(q)^p`` become one, that has no jump."""
    nodes = folder.graph.nodes
    for k, (op, factor, at) in enumerate(factors):
        if op == "mul" and type(factor) is int and nodes[factor].op == "sign":
            (q,) = nodes[factor].operands
            for m, (other_op, other, _) in enumerate(factors):
                if other_op == "mul" and type(other) is int and (p := _exponent(folder, other, q)) > 0:
                    joined = {k: ("mul", _signed_power(folder, q, p, at), at), m: ("mul", 1.0, at)}
                    return with_signed_powers(folder, [joined.get(n, each) for n, each in enumerate(factors)])
    return factors


def _exponent(folder: Folder, formula: int, q: int) -> float:
    """The p for which a formula is ``abs(q)^p``, or 0."""
    nodes = folder.graph.nodes
    op, operands, _ = nodes[formula]
    if op not in ("pow", "sqrt") or (op == "pow" and nodes[operands[1]].op != "const"):
        return float((op, operands) == ("abs", (q,)))
    p = nodes[operands[1]].number if op == "pow" else 0.5
    return p if nodes[operands[0]][:2] == ("abs", (q,)) or (operands[0] == q and p % 2 == 0) else 0.0


def _signed_power(folder: Folder, q: int, p: float, at: int) -> Term:
    """A root is vertical at 0, so each side is a branch of its own."""
    graph, combine = folder.graph, folder.combine
    if p < 1:
        falling = combine("neg", (combine("pow", (combine("neg", (q,), at), p), at),), at)
        return combine(
            "if", (graph.add("ge", (q, graph.constant(0)), EITHER), combine("pow", (q, p), at), falling), at
        )
    return (
        combine("mul", (q, combine("pow", (combine("abs", (q,), at), added(p, -1.0)), at)), at)
        if p > 1
        else q
    )
