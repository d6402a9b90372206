"""Makes subproblems: propagation, probing and presolve in turn."""

import hashlib
import math
from collections.abc import Callable
from functools import partial

from gdpcli.bounding.bounder import Bounder
from gdpcli.exact.numbers import Number, nearest
from gdpcli.exact.rationals import UNIT
from gdpcli.heuristics.designs import Designs
from gdpcli.lifting.forms import Form
from gdpcli.lifting.integrality import unsolvable_scopes
from gdpcli.lifting.lift import lift
from gdpcli.lifting.lifted import Lifted
from gdpcli.lifting.presolve.nonlinear.curves import gather_curves
from gdpcli.lifting.presolve.reduction import reduce
from gdpcli.lifting.presolve.step import Findings
from gdpcli.lifting.program import Program, Row
from gdpcli.lifting.scaling import new_coordinates
from gdpcli.lifting.strengthening.big_m import read_back
from gdpcli.lifting.strengthening.perspectives.rewriting import rewrite_perspectives
from gdpcli.lifting.strengthening.thresholds import exclude_touching_terms
from gdpcli.lifting.symmetry.breaking import break_symmetry
from gdpcli.limits import paused_collection
from gdpcli.model.problem import Model, Term
from gdpcli.search.equivalences import find_equivalences
from gdpcli.search.run import Run
from gdpcli.search.subproblem import Restriction, Subproblem

ROUNDS = 3  # of presolve at most; it builds the program anew, and a fourth seldom shrinks it
REACH = 200
"""How many constraints a trial of a term or a binary may wake, at the top of a subproblem."""
LEAST_PROBING, PROBING_FOR_EACH_ENTRY = 3_000_000, 30  # entries visited; the least is some 30 ms


def prepare_model(run: Run, *, thorough: bool = True) -> Subproblem | None:
    with paused_collection():
        findings = Findings(allows_dual=thorough)
        subproblem = prepare(_first_program(run, thorough), run, thorough=thorough, findings=findings)
        if findings.dual_fixings:
            run.symmetry += "+" + _digest(findings.dual_fixings)
        run.top = subproblem.bounder if subproblem else None
        run.ruled_out = _ruled_out(run.model.written, run.top)
    return subproblem


def without_perspectives(run: Run) -> Bounder | None:
    """For a proof of unboundedness, whose rays and poles a perspective hides. None if there is none."""
    if not run.techniques["perspectives"].successes:
        return None
    top = prepare(lift(run.model, run.limits, run.options.basic_steps), run, watched=False, thorough=False)
    return top.bounder if top else None


def _digest(fixings: list[tuple[int, Number]]) -> str:
    """Like the rows that break symmetry, they say which of the optimal points a tree covers."""
    return hashlib.sha256(ascii([(j, str(value)) for j, value in fixings]).encode()).hexdigest()


def _first_program(run: Run, thorough: bool) -> Program:
    with run.techniques["lifting"]:
        program = lift(run.model, run.limits, run.options.basic_steps)
    run.symmetry = ""
    if thorough:
        run.symmetry = _rewrite(program, run, "symmetry", lambda each: break_symmetry(each, run.limits)) or ""
    _rewrite(program, run, "touching-terms", exclude_touching_terms)
    if (perspectives := run.techniques["perspectives"]).is_on:
        with perspectives:
            perspectives.successes += rewrite_perspectives(program, run.limits)
    _rewrite(program, run, "big-m", read_back)
    return program


def _rewrite[T](program: Program, run: Run, name: str, step: Callable[[Program], T]) -> T | None:
    """Take a step that works in place, unless it is switched off. It succeeds if it adds rows or scopes."""
    if not (technique := run.techniques[name]).is_on:
        return None
    before = len(program.rows), len(program.scopes)
    with technique:
        result = step(program)
    technique.successes += (len(program.rows), len(program.scopes)) != before
    return result


def _ruled_out(model: Model, top: Bounder | None) -> frozenset[str]:
    def is_rejected(term: Term) -> bool:
        if top is None:
            return True
        ends = top.box.lower, top.box.upper
        form = top.program.variables[term.boolean]
        reach = sum([nearest(a) * ends[(a > 0) != term.negated][column] for column, a in form.items()])
        return bool(reach > 0.5 if term.negated else reach < 0.5)

    terms = (term for scope in model.scopes() for choice in scope.disjunctions for term in choice.terms)
    return frozenset([term.name for term in terms if is_rejected(term)])


def prepare(
    program: Program,
    run: Run,
    cutoff: float = math.inf,
    *,
    watched: bool = True,
    thorough: bool = True,
    findings: Findings | None = None,
) -> Subproblem | None:
    """Propagate and presolve in turn, while that pays. None if no objective below the cutoff is left.

    Only the whole model has `findings` that allow dual reductions, since a checkpoint names just those.
    """
    findings = findings or Findings()
    for done in range(ROUNDS):
        bounder = _unopened(program, run, cutoff, watched=watched, multiply=False)
        if not _begin_round(bounder) or (thorough and done == 0 and not probe(bounder)):
            return None
        is_mixed_integer = findings.allows_dual and _has_plain_integers(bounder)
        findings.equivalences = _equivalences(bounder) if is_mixed_integer and done == 0 else {}
        if not (is_mixed_integer or worth_reducing(bounder)):
            return _subproblem(bounder, run, thorough)
        lower, upper, live, size = bounder.box.lower, bounder.box.upper, bounder.lifted.live, _size(program)
        del bounder  # its arrays would add to the peak of memory, when two programs exist
        program = reduce(program, lower, upper, run.limits, run.techniques, live, findings)
        if _size(program) > 0.9 * size:
            break
    if thorough and (curves := run.techniques["curves"]).is_on:
        with curves:
            curves.successes += gather_curves(program, run.limits)
    last = open_program(program, run, cutoff, watched=watched, multiply=thorough)
    return _subproblem(last, run, thorough) if last else None


def unpresolved(program: Program, run: Run) -> Subproblem | None:
    """For a part of a program that has been presolved. None if propagation leaves nothing of it."""
    bounder = open_program(program, run, watched=True, multiply=True)
    return _subproblem(bounder, run, thorough=True) if bounder else None


def _begin_round(bounder: Bounder) -> bool:
    """A nonlinear program is sure to be reduced, so its bounder need only propagate."""
    if _is_linear(bounder):
        return bounder.begin(REACH)
    bounder.box.wake_all()
    return bounder.propagate(REACH)


def _is_linear(bounder: Bounder) -> bool:
    return bounder.lifted.operations == len(bounder.strict)


def _subproblem(bounder: Bounder, run: Run, thorough: bool) -> Subproblem:
    bounder.is_thorough = thorough
    return Subproblem(Designs(bounder, run.incumbent, partial(_designs_of_box, bounder, run)))


def _designs_of_box(bounder: Bounder, run: Run) -> Designs | None:
    subproblem = presolve_box(bounder, restriction_of(bounder, run), run, thorough=False)
    return subproblem.designs if subproblem else None


def restriction_of(bounder: Bounder, run: Run, parent: Restriction | None = None) -> Restriction:
    """To the box and the incumbent as they are."""
    box, columns = bounder.box, bounder.lifted.columns
    bounds = bytes(box.lower[:columns]) + bytes(box.upper[:columns])
    return Restriction(bounds, run.incumbent.objective, parent)


def presolve_box(
    parent: Bounder, restriction: Restriction, run: Run, *, watched: bool = False, thorough: bool = True
) -> Subproblem | None:
    """A subproblem of its own for a box of another. The same restriction always gives the same subproblem."""
    bounds, columns = memoryview(restriction.bounds).cast("d"), parent.lifted.columns
    program = reduce(parent.program, bounds[:columns], bounds[columns:], run.limits, run.techniques)
    subproblem = prepare(program, run, restriction.cutoff, watched=watched, thorough=thorough)
    if subproblem is not None:
        subproblem.restriction = restriction
    return subproblem


def _has_plain_integers(bounder: Bounder) -> bool:
    """Open ones that are no indicators. The steps for linear rows seldom find anything without them."""
    return not all(bounder.lifted.scope_of_indicator[j] for j in bounder.undecided())


def worth_reducing(bounder: Bounder) -> bool:
    """The LP leaves out what is fixed anyway, so a linear program gains only if much of it is."""
    lifted, box = bounder.lifted, bounder.box
    if not _is_linear(bounder) or not _objective_is_direct(bounder.program):
        return True
    if sum(map(box.is_point, range(lifted.columns))) > 0.3 * lifted.columns:
        return True
    return bool(new_coordinates(bounder.program, box.lower, box.upper))


def _objective_is_direct(program: Program) -> bool:
    """False if it is one column that an equation defines, which hides the steps that it takes."""
    equations = (row for row in program.rows if row.lower == row.upper)
    return len(program.objective) != 1 or not any(
        program.objective.keys() <= r.form.keys() for r in equations
    )


def open_program(
    program: Program, run: Run, cutoff: float = math.inf, *, watched: bool, multiply: bool
) -> Bounder | None:
    bounder = _unopened(program, run, cutoff, watched=watched, multiply=multiply)
    return bounder if bounder.begin(REACH) else None


def _unopened(program: Program, run: Run, cutoff: float, *, watched: bool, multiply: bool) -> Bounder:
    run.limits.check()
    program.rows += [Row({}, UNIT, UNIT, scope) for scope in unsolvable_scopes(program)]
    bounder = Bounder(_lifted(program, run, multiply), run.highs, run.limits, run.effort)
    run.effort.work += 500 + 50 * _size(program)
    if run.witness is not None and watched:
        bounder.watch(run.witness)
    for choice in range(bounder.lifted.choices):
        bounder.relaxation.wants_hull[choice] = run.options.relaxation != "bigm"
    bounder.cut_off(cutoff)
    return bounder


def _lifted(program: Program, run: Run, multiply: bool) -> Lifted:
    if not (multiply and (products := run.techniques["row-products"]).is_on):
        return Lifted(program)
    with products:
        lifted = Lifted(program, multiply)
    products.successes += len(lifted.implied)
    return lifted


def probe(bounder: Bounder) -> bool:
    """Try both values of each binary that is no term's indicator, as those have been tried."""
    if not (probing := bounder.techniques["probing"]).is_on:
        return True
    undecided = bounder.undecided()
    with probing:
        possible = _probe_each(bounder, undecided)
    probing.successes += len(undecided) - len(bounder.undecided())
    return possible


def _probe_each(bounder: Bounder, columns: list[int]) -> bool:
    box = bounder.box
    end = box.work + _probing_work(bounder)
    for column in columns:
        binary = box.upper[column] - box.lower[column] == 1
        if not binary or bounder.lifted.scope_of_indicator[column] or box.work > end:
            continue
        if not bounder.audit("probing", box.probe(column, box.lower[column], box.upper[column], REACH)):
            return False
    return True


def _equivalences(bounder: Bounder) -> dict[int, Form]:
    """Indicators are tried first, since they stay in any case."""
    if not (technique := bounder.techniques["equivalences"]).is_on:
        return {}
    binaries = sorted(bounder.binaries(), key=lambda j: not bounder.lifted.scope_of_indicator[j])
    with technique:
        return find_equivalences(bounder.box, binaries, REACH, _probing_work(bounder) // 2)


def _probing_work(bounder: Bounder) -> int:
    return max(LEAST_PROBING, PROBING_FOR_EACH_ENTRY * len(bounder.lifted.row_column))


def _size(program: Program) -> int:
    return len(program.columns) + len(program.rows)
