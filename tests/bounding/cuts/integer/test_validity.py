"""Each cut holds exactly, in fractions, at every feasible point of small models in odd units."""

import math
from functools import cache
from typing import NamedTuple

import pytest
from gmpy2 import mpq

from gdpcli.bounding.box import Branch
from gdpcli.lifting.forms import ONE
from gdpcli.lifting.lifted import Lifted
from gdpcli.lifting.program import Program
from gdpcli.techniques import INTEGER_CUTS
from tests.bounding.cuts.integer.points import extreme_points
from tests.bounding.cuts.integer.support import bounder_with
from tests.exact_models.dice import Dice
from tests.integer_models import families
from tests.integer_models.additions import wide
from tests.integer_models.generator import REWRITINGS, suits
from tests.lifting.support import model_of, program_of

SIZES = {
    families.knapsacks: (5, 6),
    families.packings: (6, 7),
    families.general_integers: (2, 2),
    families.networks: (2, 2),
    families.lots: (3, 3),
    families.batches: (2, 2),
    families.plants: (2, 2),
    families.nested_plants: (2, 2),
}
SEEDS = range(96)
ROUNDS = 3  # later ones build on the cuts of earlier ones


class Sample(NamedTuple):
    program: Program
    points: list  # each with the exact value of every entry


def drawn(dice, family):
    model = family(dice, SIZES[family])
    if dice.chance(0.3) and not (widened := wide(model, dice)).variables[-1].integer:
        model = widened
    for rewriting in REWRITINGS:
        if dice.chance(0.35) and suits(rewriting, model):
            model = rewriting(model, dice, dice.choice([0.2, 0.4]))
    return model


@cache
def sample(seed):
    model = drawn(Dice(seed), list(SIZES)[seed % len(SIZES)])
    document = model.document()
    program, names = program_of(document), [each.name for each in model_of(document).variables]
    lifted = Lifted(program)
    return Sample(program, [entries_at(lifted, [p[n] for n in names]) for p in extreme_points(model)])


def entries_at(lifted, point):
    """A slot, or a column of a term, is 0 unless the term is selected."""
    values = {ONE: 1}
    for form, value in zip(lifted.program.variables, point, strict=True):
        for column in form.keys() - {ONE}:
            values[column] = (value - form.get(ONE, 0)) / form[column]
    return [
        values[j] * values[lifted.indicator[s]] for j, s in zip(lifted.column_of, lifted.owner, strict=True)
    ]


def assert_valid(cuts, points):
    for cut in cuts:
        terms = [(entry, mpq(a)) for entry, a in zip(cut.columns, cut.values, strict=True)]
        most = max((sum(a * point[entry] for entry, a in terms) for point in points), default=-math.inf)
        assert most <= cut.limit, (cut.columns, cut.values, cut.limit)


def cut_in_rounds(bounder, points, is_top):
    """Returns how many cuts were found. The bounds also vouch for the cuts that the node has inherited."""
    lifted, found = bounder.lifted, 0
    objective = lifted.program.objective.items()
    least = min((sum(a * point[j] for j, a in objective) for point in points), default=math.inf)
    assert bounder.relax(math.inf, 0) <= least
    for _ in range(ROUNDS):
        if bounder.lp.solved and (cuts := bounder.integer_cuts.separate(is_top=is_top)):
            assert_valid(cuts, points)
            assert bounder.solve(math.inf) <= least
            found += len(cuts)
    bounder.keep_tight_cuts()
    return found


def cut_children(bounder, points, dice):
    state, column = bounder.save(), dice.choice(bounder.undecided())
    end = dice.randrange(int(bounder.box.lower[column]), int(bounder.box.upper[column]))
    for lower, upper in dice.shuffled([(-math.inf, end), (end + 1, math.inf)]):
        if bounder.enter(state, [Branch(column, lower, upper)]) and bounder.propagate():
            yield cut_in_rounds(bounder, [p for p in points if lower <= p[column] <= upper], is_top=False)


@pytest.mark.parametrize("kind", INTEGER_CUTS)
def test_cuts_keep_every_point_at_the_top_and_below(kind):
    models = 0
    for seed in SEEDS:
        (program, points), dice = sample(seed), Dice(seed)
        bounder = bounder_with(program, kind, hull=dice.chance(0.7))
        if bounder.begin(200) if dice.chance() else True:
            found = cut_in_rounds(bounder, points, is_top=True)
            found += sum(cut_children(bounder, points, dice)) if bounder.undecided() else 0
            models += found > 0
    assert models >= 8
