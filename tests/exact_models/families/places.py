"""Map coordinates: small distances, far from the origin."""

from tests.exact_models.formulas import formula, square, total, value
from tests.exact_models.model import Model, Term, Variable, row
from tests.exact_models.polynomials import expanded, written

ORIGINS = [(0, 0), (5000, 3000), (52_000, 13_000), (448_250, 5_411_950)]


def squared_distance(place):
    return square(formula("x") - place[0]) + square(formula("y") - place[1])


def near(dice, origin, span, places):
    return [dice.decimal(start, start + span, places) for start in origin]


def nearest_site(dice):
    """The site, a point or a plot, with the least sum of squared distances to the towns."""
    origin, span, places = dice.choice(ORIGINS), dice.choice([5, 50, 2000]), dice.randint(0, 2)
    distances = total(squared_distance(near(dice, origin, span, places)) for _ in range(dice.randint(1, 3)))
    sites = [site(f"site{k}", near(dice, origin, span, places), dice) for k in range(dice.randint(2, 4))]
    variables = [
        Variable(name, dice.choice([0, start]), start + span + 1, False, dice.maybe_far(), dice.maybe_far())
        for name, start in zip("xy", origin, strict=True)
    ]
    return Model(variables, written(expanded(distances)) if dice.chance(0.4) else distances, [], [sites])


def site(name, corner, dice):
    rows = [row(axis, "==", start) for axis, start in zip("xy", corner, strict=True)]
    if dice.chance(0.3):
        rows[1:] = [row("y", ">=", corner[1]), row("y", "<=", corner[1] + 1)]
    return Term(name, rows, dice.choice([0, dice.decimal(0, 5)]))


def coverage(dice):
    """A mast on a grid of whole metres, right at the edge of a circle that it must be in, or out of."""
    origin, multiplied_out = dice.choice(ORIGINS), dice.chance(0.4)
    planted = dict(zip("xy", near(dice, origin, 5, 0), strict=True))

    def circle(relation):
        distance = squared_distance(near(dice, origin, 5, dice.randint(0, 1)))
        left = written(expanded(distance)) if multiplied_out else distance
        return row(left, relation, value(distance, planted) + dice.nudge())

    terms = [Term(f"zone{k}", [circle(dice.choice(["<=", "=="]))], dice.decimal(0, 3)) for k in range(2)]
    variables = [Variable(name, start, start + 5, True) for name, start in zip("xy", origin, strict=True)]
    rows = [circle(dice.choice(["<=", ">=", "=="]))]
    return Model(variables, squared_distance(near(dice, origin, 8, 1)), rows, [terms], dice.sign())


FAMILIES = (nearest_site, coverage)
