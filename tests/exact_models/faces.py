"""Where a quadratic, convex or not, can be least over a polyhedron: at the stationary point of some face.

If a face has many stationary points, one as good lies on a smaller face. So it is enough that the least
value is attained, and that the polyhedron holds no line along which the quadratic is constant.

Points are whole numbers followed by their common denominator, which is far quicker than Fractions. A face is
a list of its directions, whose denominator is 0, followed by one of its points.
"""

import math
import operator
from fractions import Fraction

from tests.exact_models.polynomials import derivative


def candidates(objective, rows, names):
    """The feasible stationary points of all faces. The rows are linear polynomials that must be <= 0."""
    forms = list(dict.fromkeys(whole(coefficients(row, names)) for row in rows))
    gradient = [coefficients(derivative(objective, name), names) for name in names]
    curved = any(len(monomial) > 1 for monomial in objective)
    space = [[int(i == j) for j in range(len(names) + 1)] for i in range(len(names) + 1)]
    for face in faces(space, forms):
        point = stationary(face, gradient) if curved or len(face) == 1 else None
        if point and all(inner(form, point) <= 0 for form in forms):
            yield {name: Fraction(point[place], point[-1]) for place, name in enumerate(names)}


def coefficients(polynomial, names):
    if any(len(monomial) > 1 for monomial in polynomial):
        raise ValueError(f"not linear: {polynomial}")
    return [*(polynomial.get((name,), 0) for name in names), polynomial.get((), 0)]


def whole(form):
    denominator = math.lcm(*(number.denominator for number in form))
    return tuple(int(number * denominator) for number in form)


def inner(form, vector):
    return sum(map(operator.mul, form, vector, strict=False))


def faces(face, forms):
    yield face
    for place, form in enumerate(forms if len(face) > 1 else ()):
        if smaller := cut(face, form):
            yield from faces(smaller, forms[place + 1 :])


def cut(face, form):
    """The part of a face where a form is 0, or None if the form is constant on it."""
    slopes = [inner(form, vector) for vector in face]
    pivot = next((place for place, slope in enumerate(slopes[:-1]) if slope), None)
    if pivot is None:
        return None
    sign = 1 if slopes[pivot] > 0 else -1  # keeps the denominator positive
    return [
        [sign * (slopes[pivot] * a - slopes[place] * b) for a, b in zip(vector, face[pivot], strict=True)]
        for place, vector in enumerate(face)
        if place != pivot
    ]


def stationary(face, gradient):
    for direction in face[:-1]:
        face = cut(face, whole([inner(direction, column) for column in zip(*gradient, strict=True)]))
        if face is None:
            return None
    return face[0]
