"""From a seed to a model with a known answer: draw it from a family, solve it exactly, and rewrite it."""

import itertools
from dataclasses import dataclass, replace

from tests.exact_models import oracle
from tests.exact_models.clarity import Clarity
from tests.exact_models.dice import Dice
from tests.exact_models.families import integers, money, physics, places, shapes, times
from tests.exact_models.model import Model, row
from tests.exact_models.rewritings import REWRITINGS

FAMILIES = [
    family for module in (money, times, places, physics, integers, shapes) for family in module.FAMILIES
]
STRENGTHS = (1, 0.85, 0.7, 0.5, 0.3, 0.1)


@dataclass(frozen=True)
class Instance:
    seed: int
    plain: Model
    model: Model
    rewritings: tuple

    @property
    def description(self):
        return f"{family_of(self.seed).__name__} ({', '.join(self.rewritings) or 'plain'})"

    def document(self):
        return {"name": f"exact_{self.seed}", "description": self.description} | self.model.document()


def family_of(seed):
    return FAMILIES[seed % len(FAMILIES)]


def generate(seed):
    dice = Dice(seed)
    clarity = clear_model(family_of(seed), dice)
    model, applied = clarity.plain, []
    share = dice.choice([0, 0.2, 0.2, 0.35, 0.35, 0.5, 0.7])
    for rewriting in [each for each in REWRITINGS if dice.chance(share)]:
        attempts = (rewriting(model, dice, strength) for strength in STRENGTHS)
        if rewritten := next((each for each in attempts if each != model and clarity.admits(each)), None):
            model = rewritten
            applied.append(rewriting.__name__)
    return Instance(seed, clarity.plain, model, tuple(applied))


def clear_model(family, dice):
    while True:
        model = family(dice)
        model = keyed(with_bounds_as_rows(model, dice) if dice.chance(0.15) else model)
        clarity = Clarity(replace(model, best=oracle.best_point(model)))
        if clarity.admits(clarity.plain):
            return clarity


def keyed(model):
    keys = itertools.count()
    return model.with_rows(lambda each: replace(each, key=next(keys)))


def with_bounds_as_rows(model, dice):
    """A variable with a grid keeps its bounds, for the grid would not follow rows that are widened."""
    opened = dice.some([each for each in model.variables if not (each.grid or each.below or each.above)])
    rows = [row(each.name, ">=", each.lower) for each in opened]
    rows += [row(each.name, "<=", each.upper) for each in opened]
    variables = [
        replace(each, below=dice.far(), above=dice.far()) if each in opened else each
        for each in model.variables
    ]
    return replace(model, variables=variables, rows=model.rows + rows)
