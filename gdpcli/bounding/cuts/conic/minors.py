"""The products of two plane vectors (a, b) and (x, y), or of two complex numbers.

By Lagrange's identity, ``(a x + b y)^2 + (a y - b x)^2 = (a^2 + b^2)(x^2 + y^2)``. As an inequality, it says
that a 2x2 minor of the Hermitian matrix of products is not negative. It holds for any four factors, so the
rows only suggest which to take: two whose squares are added up, with the signs that the products have there.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from gdpcli.bounding.cuts.conic.cone import Cone, Signs
from gdpcli.bounding.cuts.conic.products import Products
from gdpcli.lifting.program import Argument

type Vector = tuple[Argument, ...]
"""Two factors, or one if the other has been fixed at 0."""

LONGEST_ROW = 64  # terms; the pairs in a row are quadratic in number


def find_minors(products: Products) -> Iterator[Cone]:
    partners = products.partners
    if not any(x != y and x in partners[x] and y in partners[y] for x, y in products.factors.values()):
        return
    signs = _relative_signs(products)
    vectors = _vectors(products, signs)
    seen = set()
    for column, factors in products.factors.items():
        u, v = sorted((vectors.get(x, (x,)) for x in factors), key=lambda each: (-len(each), each))
        scope = products.lifted.owner[column]
        if len(u) == 2 and set(u).isdisjoint(v) and (u, v, scope) not in seen:
            seen.add((u, v, scope))
            yield from _cones(products, u, v, scope, signs)


def _relative_signs(products: Products) -> dict[tuple[int, int], set[float]]:
    """For two products, whether some row gives them equal (1) or opposite (-1) coefficients."""
    lifted = products.lifted
    signs = defaultdict(set)
    for row in range(lifted.rows):
        places = range(lifted.row_start[row], lifted.row_start[row + 1])
        alike = defaultdict(list)
        for k in places if len(places) <= LONGEST_ROW else ():
            if (column := products.unswitched(lifted.row_column[k])) in products.factors:
                alike[abs(lifted.row_value[k])].append((column, lifted.row_value[k] > 0))
        for terms in alike.values():
            for (i, first), (j, second) in combinations(sorted(terms), 2):
                signs[i, j].add(1.0 if first == second else -1.0)
    return signs


def _vectors(products: Products, signs: dict[tuple[int, int], set[float]]) -> dict[Argument, Vector]:
    """Each factor is paired with the one that shares most partners, of those whose squares join its own."""
    candidates = []
    for (i, j), found in signs.items():
        (a, same), (b, twin) = products.factors[i], products.factors[j]
        if a == same and b == twin and a != b and 1.0 in found:
            shared = products.partners[a].keys() & products.partners[b].keys() - {a, b}
            candidates += [(-len(shared), i, j, tuple(sorted((a, b))))] if shared else []
    vectors: dict[Argument, Vector] = {}
    for *_, vector in sorted(candidates):
        if vectors.keys().isdisjoint(vector):
            vectors.update(dict.fromkeys(vector, vector))
    return vectors


def _cones(
    products: Products, u: Vector, v: Vector, scope: int, signs: dict[tuple[int, int], set[float]]
) -> Iterator[Cone]:
    """With -y for y, the identity has other signs. Each form is taken if a row has one of its two sums."""
    p, q = (_columns(products, [(x, x) for x in vector], scope) for vector in (u, v))
    cross = _columns(products, [(a, x) for a in u for x in v], scope)
    if not (p and q and cross):
        return
    moduli: tuple[Signs, Signs] = dict.fromkeys(p, 1.0), dict.fromkeys(q, 1.0)
    if len(v) == 1:
        yield Cone({cross[0]: 1.0}, {cross[1]: 1.0}, *moduli, scope)
        return
    ax, ay, bx, by = cross
    in_c, in_s = (signs.get((min(pair), max(pair)), ()) for pair in ((ax, by), (ay, bx)))
    for sign in (1.0, -1.0):
        if sign in in_c or -sign in in_s:
            yield Cone({ax: 1.0, by: sign}, {ay: 1.0, bx: -sign}, *moduli, scope)


def _columns(products: Products, pairs: list[tuple[Argument, Argument]], scope: int) -> list[int]:
    """Of all these products, or of none if one is missing."""
    found = [j for x, y in pairs if (j := products.find(x, y, scope)) is not None]
    return found if len(found) == len(pairs) else []
