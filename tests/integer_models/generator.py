"""From a seed to a model with a known optimum, in odd units, and to the techniques to switch off."""

from dataclasses import dataclass, replace
from functools import reduce

from gdpcli.techniques import INTEGER_CUTS
from tests.exact_models import rewritings
from tests.exact_models.dice import Dice
from tests.exact_models.formulas import TooManyDigitsError
from tests.integer_models.additions import NONLINEAR, wide
from tests.integer_models.families import FAMILIES
from tests.integer_models.model import Nested
from tests.integer_models.oracle import best_point

REWRITINGS = (
    rewritings.scale_variables,
    rewritings.shift_folded,
    rewritings.scale_rows,
    rewritings.big_m,
    rewritings.negate_variables,
    rewritings.negate_rows,
    rewritings.reorder,
)
STRENGTH = 1 / 3  # units up to 1e3 and origins up to 1e4, at which the tolerance cannot change an optimum


@dataclass(frozen=True)
class Instance:
    seed: int
    model: Nested
    sections: dict
    changes: tuple
    without: tuple

    def document(self):
        switches = "".join(f" --without {name}" for name in self.without)
        description = f"{family_of(self.seed).__name__} ({', '.join(self.changes) or 'plain'}){switches}"
        return {"name": f"integer_{self.seed}", "description": description} | self.sections


def family_of(seed):
    return FAMILIES[seed % len(FAMILIES)]


def generate(seed):
    dice = Dice(seed)
    model = family_of(seed)(dice)
    additions = [dice.choice(NONLINEAR)] * dice.chance(0.2) + [wide] * dice.chance(0.2)
    for addition in additions:
        model = addition(model, dice)
    model, share = replace(model, best=best_point(model)), dice.choice([0, 0.25, 0.5])
    chosen = [each for each in REWRITINGS if dice.chance(share) and suits(each, model)]
    try:
        rewritten = reduce(lambda old, rewriting: rewriting(old, dice, STRENGTH), chosen, model)
        model, sections = rewritten, rewritten.document()
    except TooManyDigitsError:  # as in a product of two shifted variables
        chosen, sections = [], model.document()
    changes = tuple(each.__name__ for each in additions + chosen)
    return Instance(seed, model, sections, changes, switched_off(dice))


def suits(rewriting, model):
    return rewriting is not rewritings.big_m or not model.parents


def switched_off(dice):
    """A point found early hides a cut that loses the optimum, and a deeper kind of cut hides the others."""
    finders = ("heuristics", "learning") if dice.chance(0.8) else ()
    return (*finders, *dice.sample(INTEGER_CUTS, dice.choice([0, 0, 2, 4])))
