"""Every feasible point of a small linear model whose integers are whole and whose reals are at a vertex."""

import itertools

from gmpy2 import mpq

from tests.exact_models.model import SIGNS
from tests.exact_models.polynomials import expanded

FAR = 10**15  # stands in for a missing bound; a cut that fails along a ray fails there


def extreme_points(model):
    reals = [each for each in model.variables if not each.integer]
    names, box = [each.name for each in reals], _corners(reals)
    rows = {term.name: list(map(_exact, term.rows)) for term in model.terms}
    always = list(map(_exact, model.rows))
    for given in _assignments(model):
        vertices, enforced = box, always + [row for name in rows if given[name] for row in rows[name]]
        for number, (form, relation) in enumerate(sorted(enforced, key=lambda row: len(row[0]))):
            if not vertices:
                break
            constant = sum(a * given[name] for name, a in form.items() if name in given)
            normal = [form.get(name, 0) for name in names]
            vertices = _clipped(vertices, normal, constant, relation, 1 << (2 * len(names) + number))
        yield from (given | dict(zip(names, vertex, strict=True)) for vertex in vertices)


def _exact(row):
    polynomial = expanded(row.left - row.right)
    return {(monomial or [""])[0]: mpq(a) for monomial, a in polynomial.items()}, row.relation


def _assignments(model):
    """Of the integers and the terms. The name "" has the value 1, for constants."""
    integers = [each for each in model.variables if each.integer]
    ranges = [range(int(each.lower), int(each.upper) + 1) for each in integers]
    for selection, values in itertools.product(list(_selections(model)), itertools.product(*ranges)):
        yield selection | {each.name: value for each, value in zip(integers, values, strict=True)} | {"": 1}


def _selections(model):
    parents = [model.parent_of(choice) for choice in model.choices]
    for chosen in itertools.product(*([None, *choice] for choice in model.choices)):
        names = {term.name for term in chosen if term}
        if all(bool(t) == (p is None or p in names) for t, p in zip(chosen, parents, strict=True)):
            yield {term.name: int(term.name in names) for term in model.terms}


def _corners(reals):
    """Each with a bit for every face that it lies on."""
    sides = [[mpq(max(-FAR, min(FAR, end))) for end in each.bounds] for each in reals]
    return {
        tuple(side[k] for side, k in zip(sides, ends, strict=True)): sum(
            1 << (2 * j + k) for j, k in enumerate(ends)
        )
        for ends in itertools.product((0, 1), repeat=len(reals))
    }


def _clipped(vertices, normal, constant, relation, face):
    """A step of the double description method."""
    used, sign = [(k, a) for k, a in enumerate(normal) if a], SIGNS[relation][0]
    excess = {vertex: sign * (constant + sum(a * vertex[k] for k, a in used)) for vertex in vertices}
    inside, outside = ([v for v in vertices if side * excess[v] > 0] for side in (-1, 1))
    kept = {vertex: vertices[vertex] for vertex in inside if relation != "=="}
    kept |= {vertex: faces | face for vertex, faces in vertices.items() if not excess[vertex]}
    ends = [(vertex, vertices[vertex], excess[vertex]) for vertex in outside]
    for first in inside:
        faces, below = vertices[first], excess[first]
        for second, others, above in ends:
            if (faces & others).bit_count() >= len(normal) - 1 and _is_edge(faces & others, vertices):
                share = below / (below - above)
                crossing = tuple(a + share * (b - a) for a, b in zip(first, second, strict=True))
                kept[crossing] = faces & others | face
    return kept


def _is_edge(faces, vertices):
    return sum(each & faces == faces for each in vertices.values()) == 2
