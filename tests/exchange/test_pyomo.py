"""`SolverFactory("gdpsolve")` and `write_problem`, with Pyomo itself."""

import doctest
import math
import subprocess
import sys
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pyomo.core.expr import UnaryFunctionExpression
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression
from pyomo.dae import ContinuousSet, DerivativeVar
from pyomo.gdp import Disjunct, Disjunction
from pyomo.network import Arc, Port
from pyomo.opt import TerminationCondition

import gdpcli
from gdpcli.pyomo import write_problem
from tests.exchange.support import PYOMO_FUNCTIONS, ROOT, highs


def solve(model, **keywords):
    return pyo.SolverFactory("gdpsolve").solve(model, **keywords)


def optimum(model):
    """The objective, on which the solver, Pyomo's own evaluation and the written file must agree."""
    write_problem(model, "model.yaml")
    results = solve(model)
    assert pyo.check_optimal_termination(results)
    assert_feasible(model)
    value = pyo.value(model.goal)
    for found in (
        results.problem.lower_bound,
        results.problem.upper_bound,
        gdpcli.solve("model.yaml").objective,
    ):
        assert found == pytest.approx(value, rel=2e-4, abs=1e-5)
    return pytest.approx(value, rel=2e-4, abs=1e-5)


def assert_feasible(block):
    for constraint in block.component_data_objects(pyo.Constraint, active=True):
        assert constraint.slack() >= -1e-5, constraint.name
    for proposition in block.component_data_objects(pyo.LogicalConstraint, active=True):
        assert pyo.value(proposition.expr), proposition.name
    for choice in block.component_data_objects(Disjunction, active=True):
        selected = [term for term in choice.disjuncts if term.indicator_var.value]
        assert len(selected) == 1 if choice.xor else selected
        for term in selected:
            assert_feasible(term)


def term(*constraints):
    disjunct = Disjunct(concrete=True)
    disjunct.rows = pyo.ConstraintList(rule=list(constraints))
    return disjunct


@pytest.fixture
def m():
    """x is at most 2 or at least 6, and should be near 5: the optimum is 1."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10))
    m.target = pyo.Param(initialize=5, mutable=True)
    m.low, m.high = term(m.x <= 2), term(m.x >= 6)
    m.side = Disjunction(expr=[m.low, m.high])
    m.miss = pyo.Expression(expr=(m.x - m.target) ** 2)
    m.goal = pyo.Objective(expr=m.miss)
    return m


@pytest.fixture
def nested(m):
    """Within `low`, x is 0 or 1."""
    m.low.zero, m.low.one = term(m.x == 0), term(m.x == 1)
    m.low.which = Disjunction(expr=[m.low.zero, m.low.one])
    return m


def test_the_manual():
    failed, tried = doctest.testfile(str(ROOT / "docs" / "pyomo.md"), module_relative=False)
    assert (failed, tried > 10) == (0, True)


def test_values_and_indicators_are_loaded_and_nothing_is_printed(m, capfd):
    m.unused = pyo.Var(initialize=3)
    assert optimum(m) == 1
    assert (m.high.indicator_var.value, m.high.binary_indicator_var.value) == (True, 1)
    assert (m.low.indicator_var.value, m.low.binary_indicator_var.value) == (False, 0)
    assert (m.x.stale, m.unused.stale, m.unused.value) == (False, True, 3)
    assert capfd.readouterr() == ("", "")


def test_a_mutable_parameter_is_read_again(m):
    assert optimum(m) == 1
    m.target = 2.5
    assert optimum(m) == 0.25


def test_fixed_variables_and_indicators(m):
    m.high.indicator_var.fix(False)
    assert optimum(m) == 9
    m.high.indicator_var.unfix()
    m.low.binary_indicator_var.fix(1)
    m.x.fix(1)
    assert optimum(m) == 16


def test_the_bounds_of_an_indicator(m):
    m.low.binary_indicator_var.setlb(1)
    assert optimum(m) == 9


def test_deactivated_parts(m):
    m.part = pyo.Block()
    m.part.floor = pyo.Constraint(expr=m.x >= 7)
    assert optimum(m) == 4
    m.part.deactivate()
    assert optimum(m) == 1
    m.high.deactivate()
    assert optimum(m) == 9
    m.low.rows[1].deactivate()
    assert optimum(m) == 0


def test_a_disjunct_in_no_disjunction_holds_only_if_its_indicator_does(m):
    m.side.deactivate()
    assert optimum(m) == 0
    m.pick = pyo.LogicalConstraint(expr=m.low.indicator_var)
    assert optimum(m) == 9


def test_an_inclusive_disjunction(m):
    m.above, m.below = term(m.x >= 1), term(m.x <= 9)
    m.either = Disjunction(expr=[m.above, m.below], xor=False)
    m.goal.expr = m.miss - m.above.binary_indicator_var - m.below.binary_indicator_var
    assert optimum(m) == -1
    m.either.xor = True
    assert optimum(m) == 0


def test_a_disjunct_in_two_disjunctions_has_one_indicator(m):
    m.top = term(m.x >= 8)
    m.other = Disjunction(expr=[m.low, m.top])
    m.target = 5.5
    assert optimum(m) == 6.25


def test_nested_disjunctions(nested):
    assert optimum(nested) == 1
    assert (nested.low.zero.indicator_var.value, nested.low.one.indicator_var.value) == (False, False)
    nested.target = 3
    assert optimum(nested) == 4
    assert nested.low.one.indicator_var.value


@pytest.mark.parametrize("use", ["rewarded", "required", "fixed", "under a deactivated parent"])
def test_a_nested_indicator_means_what_it_does_after_pyomos_own_transformation(nested, use):
    m, one = nested, nested.low.one
    m.goal.expr = -m.x - 3 * one.binary_indicator_var * int(use != "required")
    if use == "required":
        m.need = pyo.Constraint(expr=one.binary_indicator_var >= 1)
    elif use == "fixed":
        one.indicator_var.fix(True)
    elif use != "rewarded":
        m.low.deactivate()
    transformed = pyo.TransformationFactory("gdp.bigm").create_using(m)
    transformed.write("bigm.lp")
    assert optimum(m) == highs("bigm.lp") == (-10 if use == "required" else -13)
    assert pyo.value(m.goal) == optimum(transformed)


def test_a_nested_indicator_that_is_used_outside_still_selects_its_term(nested):
    nested.target = 1
    nested.goal.expr = nested.miss + 5 * nested.low.one.binary_indicator_var
    assert optimum(nested) == 1
    assert nested.low.zero.indicator_var.value


@pytest.mark.parametrize(
    ("proposition", "best"),
    [
        (lambda a, b, c: a.implies(b) & ~c, 3),
        (lambda a, b, c: a.xor(c), 6),
        (lambda a, b, c: pyo.equivalent(c, ~b) | False, 5),
        (lambda a, b, c: pyo.exactly(1, a, b, c), 4),
        (lambda a, b, c: pyo.atmost(2, a, b, c), 6),
        (lambda a, b, c: pyo.lnot(pyo.atleast(1, b, c)), 1),
    ],
)
def test_logic(proposition, best):
    m = pyo.ConcreteModel()
    m.truth, m.bit = pyo.BooleanVar(range(3)), pyo.Var(range(3), within=pyo.Binary)
    for k in range(3):
        m.truth[k].associate_binary_var(m.bit[k])
    m.rule = pyo.LogicalConstraint(expr=proposition(*m.truth.values()))
    m.goal = pyo.Objective(expr=sum(2**k * m.bit[k] for k in range(3)), sense=pyo.maximize)
    assert optimum(m) == best


def test_free_and_fixed_booleans(m):
    m.alarm, m.strict = pyo.BooleanVar(), pyo.BooleanVar()
    m.high.rings = pyo.LogicalConstraint(expr=m.alarm)
    m.quiet = pyo.LogicalConstraint(expr=m.strict.implies(~m.alarm))
    m.strict.fix(False)
    assert (optimum(m), m.alarm.value) == (1, True)
    m.strict.fix(True)
    assert optimum(m) == 9


def test_a_fixed_boolean_holds_its_binary(m):
    m.open, m.bit = pyo.BooleanVar(), pyo.Var(within=pyo.Binary)
    m.open.associate_binary_var(m.bit)
    m.open.fix(True)
    m.goal.expr = m.miss + m.bit
    assert optimum(m) == 2


@pytest.mark.parametrize(
    "function",
    [
        *PYOMO_FUNCTIONS,
        lambda x: -(2**x) / (1 - 3 * x) + x**-2,
        lambda x: MaxExpression((x, 1 - x, 0.2)) - MinExpression((x, 0.5)),
        lambda x: pyo.Expr_if(x.parent_block().target >= 2, x, pyo.asinh(x)),
        lambda x: pyo.asinh(x.parent_block().target) * x,
    ],
)
def test_functions(m, function):
    m.x.bounds = (1.7, 1.7) if function is pyo.acosh else (0.7, 0.7)
    m.goal.expr = function(m.x)
    assert optimum(m) == pyo.value(function(m.x))


def test_an_inverse_hyperbolic_function_of_a_fixed_variable_stays_the_number_that_checkpoints_know(m):
    m.held = pyo.Var(initialize=2)
    m.held.fix()
    m.goal.expr = pyo.asinh(m.held) * m.x
    write_problem(m, "held.json")
    assert f"{math.asinh(2)}*x" in Path("held.json").read_text()


def gamma(x):
    return UnaryFunctionExpression((x,), "gamma", math.gamma)


def test_a_formula_of_any_depth(m):
    level = m.x
    for _ in range(1200):
        level = abs(level)
    m.goal.expr = level
    write_problem(m, "deep.json")
    assert gdpcli.solve("deep.json").objective == solve(m).problem.upper_bound == 0


def test_an_infeasible_model_names_its_conflict_and_keeps_its_values(m):
    m.x.value = 4
    m.middle = pyo.Constraint(expr=(3, m.x, 5))
    results = solve(m)
    assert results.solver.termination_condition == TerminationCondition.infeasible
    assert "middle" in results.solver.message
    assert m.x.value == 4


def test_crossed_bounds_are_infeasible(m):
    m.x.bounds = (7, 6)
    assert solve(m).solver.termination_condition == TerminationCondition.infeasible


def test_an_unbounded_model(m):
    m.x.setub(None)
    m.goal.expr = -m.x
    assert solve(m).solver.termination_condition == TerminationCondition.unbounded


def test_limits_and_gaps():
    m = pyo.ConcreteModel()
    m.at, m.apart = pyo.Var(range(9), range(2), bounds=(0, 1)), pyo.Var(bounds=(0, 2))
    pairs = [(i, j) for i in range(9) for j in range(i)]
    m.rows = pyo.ConstraintList(
        rule=[sum((m.at[i, k] - m.at[j, k]) ** 2 for k in range(2)) >= m.apart for i, j in pairs]
    )
    m.goal = pyo.Objective(expr=m.apart, sense=pyo.maximize)
    assert solve(m, timelimit=0).solver.termination_condition == TerminationCondition.maxTimeLimit
    results = solve(m, options={"node_limit": 2})
    assert results.solver.termination_condition == TerminationCondition.maxIterations
    assert results.problem.lower_bound == m.apart.value <= 0.25001 < results.problem.upper_bound < math.inf
    with pyo.SolverFactory("gdpsolve") as solver:
        solver.options["abs_gap"] = 3
        assert pyo.check_optimal_termination(solver.solve(m, node_limit=2, keepfiles=True))
    with pytest.raises(gdpcli.ProblemError, match="did you mean 'gap'"):
        solve(m, mipgap=0.1)


def test_tee(m, capsys):
    solve(m, tee=True)
    printed = capsys.readouterr().out
    assert "1 disjunction" in printed
    assert "optimal: objective 1" in printed


def test_the_point_can_be_loaded_later(m):
    m.flag = pyo.BooleanVar()
    m.rule = pyo.LogicalConstraint(expr=m.flag)
    results = solve(m, load_solutions=False)
    assert m.x.value is None
    m.solutions.load_from(results)
    assert (m.x.value, m.high.indicator_var.value, m.flag.value) == (pytest.approx(6), True, True)


def external(m):
    m.steam = pyo.ExternalFunction(lambda x: x)
    m.high.heat = pyo.Constraint(expr=m.steam(m.x) <= 7)


def arc(m):
    m.source, m.sink = Port(initialize={"x": m.x}), Port(initialize={"x": m.x})
    m.pipe = Arc(source=m.source, destination=m.sink)


def derivative(m):
    m.time = ContinuousSet(bounds=(0, 1))
    m.level = pyo.Var(m.time)
    m.rate = DerivativeVar(m.level)


def relaxed_boolean(m):
    m.open, m.share = pyo.BooleanVar(), pyo.Var(bounds=(0, 1))
    m.open.associate_binary_var(m.share)
    m.rule = pyo.LogicalConstraint(expr=m.open)


def adding(name, make):
    return lambda m: m.add_component(name, make(m))


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (external, "high.heat calls the external function steam"),
        (relaxed_boolean, "open stands for share, which is not binary"),
        (arc, "pipe is of the type Arc"),
        (derivative, "rate is of the type DerivativeVar"),
        (adding("angle", lambda m: pyo.Constraint(expr=gamma(m.x) <= 1)), "angle uses gamma"),
        (
            adding("within", lambda m: pyo.Constraint(expr=pyo.inequality(m.x, 1, 2 * m.x))),
            "the bounds of within",
        ),
        (adding("second", lambda m: pyo.Objective(expr=m.x)), "both goal and second"),
        (lambda m: m.low.add_component("own", pyo.Objective(expr=m.x)), "low.own is in a Disjunct"),
        (lambda m: m.x.fix(None), "x is fixed, but has no finite value"),
        (lambda m: m.x.fix(11, skip_validation=True), "x is fixed at 11, outside its bounds"),
        (lambda m: m.target.set_value(math.inf), "goal uses target, which has no finite value"),
        (lambda m: setattr(m.x, "domain", pyo.RangeSet(0, 10, 2)), "the domain of x"),
        (lambda m: (m.low.deactivate(), m.low.indicator_var.unfix()), "low is deactivated"),
    ],
)
def test_what_cannot_be_expressed_is_refused_by_name(m, spoil, words):
    spoil(m)
    with pytest.raises(gdpcli.ProblemError, match=words):
        solve(m)


def test_an_abstract_model_is_refused():
    with pytest.raises(gdpcli.ProblemError, match="create_instance"):
        solve(pyo.AbstractModel())


def test_the_written_file_reads_like_the_model(m):
    m.name = "two sides"
    m.unit = pyo.Block(["New York"])
    m.unit["New York"].count = pyo.Var(within=pyo.NonNegativeIntegers, initialize=2)
    m.unit["New York"].enough = pyo.Constraint(expr=(0, m.x - 3 * m.unit["New York"].count, 1))
    write_problem(m, Path("model.yaml"))
    assert Path("model.yaml").read_text() == WRITTEN
    with pytest.raises(OSError, match="folder does not exist"):
        write_problem(m, "nowhere/model.yaml")


WRITTEN = """\
version: 1
name: two sides
variables:
  x: [0, 10]
  unit_New_York_count: {bounds: [0, null], type: integer, start: 2}
minimize: (x - 5)^2
constraints:
  unit_New_York_enough: 0 <= x - 3*unit_New_York_count <= 1
disjunctions:
  side:
    terms:
      low:
        constraints:
          rows_1: x <= 2
      high:
        constraints:
          rows_1: x >= 6
"""


def test_nothing_else_needs_pyomo():
    script = """
import sys
sys.modules["pyomo"] = None
import gdpcli, gdpcli.cli.command
gdpcli.solve({"variables": {"x": [0, 1]}})
assert not any("exchange" in name for name in sys.modules)
import gdpcli.cli.tasks.ampl, gdpcli.cli.tasks.export
import gdpcli.pyomo
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stderr.endswith("gdpcli.pyomo needs Pyomo: pip install pyomo\n")
