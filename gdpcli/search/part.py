"""A presolved program with all that the tree needs for it: the whole model, or one selection of terms."""

import math
from typing import NamedTuple

from gdpcli.bounding.bounder import Bounder
from gdpcli.exact.numbers import UNIT, ZERO, Ball, Rational, common_step, is_sharp, nearest
from gdpcli.lifting.big_m import read_back
from gdpcli.lifting.forms import evaluate, offset, variable_part
from gdpcli.lifting.integrality import unsolvable_scopes
from gdpcli.lifting.lift import lift
from gdpcli.lifting.lifted import Lifted
from gdpcli.lifting.presolve import reduce
from gdpcli.lifting.program import Program, Row
from gdpcli.lifting.scaling import new_coordinates
from gdpcli.local.designs import Designs
from gdpcli.local.diving import Diver
from gdpcli.search.pseudocosts import Pseudocosts
from gdpcli.search.run import Run
from gdpcli.search.splits import Splitter

ROUNDS = 3
REACH = 200
"""How many constraints a trial of a term or a binary may wake, at the top of a part."""


class Recipe(NamedTuple):
    """What a part was presolved with: the columns' lower then upper bounds, and the best objective.

    The columns are those of the part that `parent` makes, or else of the whole model.
    """

    bounds: bytes
    cutoff: float
    parent: "Recipe | None" = None

    def lineage(self) -> list["Recipe"]:
        """From the one that speaks of the whole model down to this."""
        return [*self.parent.lineage(), self] if self.parent else [self]


class Part:
    def __init__(self, bounder: Bounder, run: Run) -> None:
        self.bounder = bounder
        self.recipe: Recipe | None = None
        self.designs = Designs(bounder, run.incumbent)
        self.diver = Diver(self.designs)
        self.pseudocosts = Pseudocosts(bounder.lifted.columns)
        self.splitter = Splitter(bounder)
        self.step = nearest(step := _objective_step(bounder.program))
        self.offset = nearest(offset(bounder.program.objective)) if step else 0.0

    def model_point(self, values: list[float]) -> list[float]:
        return [evaluate(form, values) for form in self.bounder.program.variables]

    def worthwhile(self, best: float) -> float:
        """The highest objective that would be an improvement."""
        if not 1e-4 * abs(best) < self.step:
            return best
        blur = self.blur(best)
        steps = math.ceil((best - blur - self.offset) / self.step) - 1
        return min(best, self.offset + self.step * (steps + 0.01) + blur)

    def rounded(self, bound: float) -> float:
        """Raise a bound to the next value that the objective can take."""
        if not (self.step and abs(bound) < 1e15 * self.step):
            return bound
        blur = self.blur(bound)
        steps = math.ceil((bound - blur - self.offset) / self.step - 1e-9)
        return max(bound, self.offset + self.step * steps - blur)

    def blur(self, objective: float) -> float:
        """The rounding error of counting the steps to a value."""
        return 1e-15 * (abs(objective) + abs(self.offset))


def prepare_model(run: Run, *, thorough: bool = True) -> Part | None:
    program = lift(run.model, run.limits)
    read_back(program)
    part = prepare(program, run, thorough=thorough)
    run.top = part.bounder if part else None
    return part


def prepare(
    program: Program, run: Run, cutoff: float = math.inf, *, watched: bool = True, thorough: bool = True
) -> Part | None:
    """Propagate and presolve in turn, while that pays. None if no objective below the cutoff is left."""
    for done in range(ROUNDS):
        bounder = open_program(program, run, cutoff, watched=watched, multiply=False)
        if bounder is None or (thorough and done == 0 and not probe(bounder)):
            return None
        if not worth_reducing(bounder):
            return Part(bounder, run)
        program = reduce(program, bounder.box.lower, bounder.box.upper, run.limits)
        if _size(program) > 0.9 * _size(bounder.program):
            break
    bounder = open_program(program, run, cutoff, watched=watched, multiply=thorough)
    return Part(bounder, run) if bounder else None


def recipe_of(part: Part, cutoff: float) -> Recipe:
    """For the part's box as it is."""
    box, columns = part.bounder.box, part.bounder.lifted.columns
    return Recipe(bytes(box.lower[:columns]) + bytes(box.upper[:columns]), cutoff, part.recipe)


def specialise(
    top: Part, recipe: Recipe, run: Run, *, watched: bool = False, thorough: bool = True
) -> Part | None:
    """A part of its own for a box of another. The same recipe always gives the same part."""
    bounds, columns = memoryview(recipe.bounds).cast("d"), top.bounder.lifted.columns
    program = reduce(top.bounder.program, bounds[:columns], bounds[columns:], run.limits)
    part = prepare(program, run, recipe.cutoff, watched=watched, thorough=thorough)
    if part is not None:
        part.recipe = recipe
    return part


def worth_reducing(bounder: Bounder) -> bool:
    """The LP leaves out what is fixed anyway, so a linear program gains only if much of it is."""
    lifted, box = bounder.lifted, bounder.box
    fixed = sum(map(box.is_point, range(lifted.columns)))
    if lifted.operations or fixed > 0.3 * lifted.columns or not _objective_is_direct(bounder.program):
        return True
    return bool(new_coordinates(bounder.program, box.lower, box.upper))


def _objective_is_direct(program: Program) -> bool:
    """False if it is one column that an equation defines, which hides the steps that it takes."""
    return len(program.objective) != 1 or not any(
        row.lower == row.upper and program.objective.keys() <= row.form.keys() for row in program.rows
    )


def open_program(
    program: Program, run: Run, cutoff: float = math.inf, *, watched: bool, multiply: bool
) -> Bounder | None:
    run.limits.check()
    program.rows += [Row({}, UNIT, UNIT, scope) for scope in unsolvable_scopes(program)]
    bounder = Bounder(Lifted(program, multiply), run.highs, run.limits, run.tally)
    run.tally.work += 500 + 50 * _size(program)
    if run.witness is not None and watched:
        bounder.watch(run.witness)
    for choice in range(bounder.lifted.choices):
        bounder.relaxation.wants_hull[choice] = run.options.relaxation != "bigm"
    bounder.cut_off(cutoff)
    return bounder if bounder.begin(REACH) else None


def probe(bounder: Bounder) -> bool:
    """Try both values of each binary that is no term's indicator, as those have been tried."""
    box = bounder.box
    end = box.work + 3_000_000
    for column in bounder.undecided():
        binary = box.upper[column] - box.lower[column] == 1
        if not binary or bounder.lifted.scope_of_indicator[column] or box.work > end:
            continue
        if not bounder.audit("probing", box.probe(column, box.lower[column], box.upper[column], REACH)):
            return False
    return True


def _size(program: Program) -> int:
    return len(program.columns) + len(program.rows)


def _objective_step(program: Program) -> Rational:
    """A number of which the objective is always a multiple, apart from its constant; or 0."""
    terms = variable_part(program.objective)
    is_whole = all(program.columns[j].integer and type(a) is not Ball for j, a in terms.items())
    return common_step(terms.values()) if is_whole and is_sharp(offset(program.objective)) else ZERO
