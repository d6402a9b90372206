"""The cones of products are found however they are written, lose no point, and close a network's gap."""

import math
from fractions import Fraction
from random import Random

import pytest

from gdpcli.bounding.cuts.conic.cone import Cone, contact
from gdpcli.bounding.cuts.conic.separator import Cones
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search.pipeline import search
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from tests.bounding.support import bounder_of
from tests.lifting.support import BINARY, problem, program_of

SPELLINGS = {
    "plain": "{k}*v{i}^2 - {g}*v{i}*v{j}*cos(a{i} - a{j}) + {b}*v{i}*v{j}*sin(a{i} - a{j})",
    "regrouped": "{k}*v{i}*v{i} - v{i}*({g}*cos(a{j} - a{i})*v{j}) - (v{i}*sin(a{j} - a{i}))*({b}*v{j})",
    "factored": "v{i}*({k}*v{i} - v{j}*({g}*cos(a{i} - a{j}) - {b}*sin(a{i} - a{j})))",
    "shifted": "{k}*v{i}^2 - sqrt({g}^2 + {b}^2)*v{i}*v{j}*cos(a{i} - a{j} + atan({b}/{g}))",
    "rectangular": "{k}*(e{i}^2 + f{i}^2) - {g}*(e{i}*e{j} + f{i}*f{j}) + {b}*(f{i}*e{j} - e{i}*f{j})",
}


def network(spelling, seed=0, buses=3, lines=((0, 1), (1, 2)), *, switched=False):
    """A power flow whose first bus supplies the others. A switched line carries nothing while it is off."""
    random, variables, constraints = Random(seed), {}, []
    flows = {(kind, i): [] for kind in "pq" for i in range(buses)}
    for ends in lines:
        g, b = random.randint(1, 4), random.randint(5, 12)
        switch = f"on{ends[0]}_{ends[1]}" if switched else 1
        variables |= {switch: BINARY} if switched else {}
        for i, j in (ends, ends[::-1]):
            for kind, first, second in (("p", g, b), ("q", b, -g)):
                variables[name := f"{kind}{i}_{j}"] = [-20, 20]
                flows[kind, i].append(name)
                flow = SPELLINGS[spelling].format(i=i, j=j, k=first, g=first, b=f"({second})")
                constraints.append(f"{name} == {switch}*({flow})")
    for i in range(buses):
        if spelling == "rectangular":
            variables |= {f"e{i}": [-1.1, 1.1], f"f{i}": [-1.1, 1.1] if i else [0, 0]}
            constraints.append(f"0.81 <= e{i}^2 + f{i}^2 <= 1.21")
        else:
            variables |= {f"v{i}": [0.9, 1.1], f"a{i}": [-0.7, 0.7] if i else [0, 0]}
    for (_, i), names in flows.items():
        constraints += [f"{' + '.join(names)} == -{random.randint(1, 5) / 20}"] if i else []
    return problem(" + ".join(flows["p", 0]), *constraints, **variables)


def top(document, *without):
    return prepare_model(Run(read_problem(document).model, Options(without=without), Limits())).bounder


def solved(document, *without, witness=None):
    options = Options(without=without, stats=True, node_limit=20)
    return search(read_problem(document).model, options, Limits(), witness=witness)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_they_close_the_gap_of_a_tree_in_any_spelling(spelling):
    best, document = solved(network("plain")).objective, network(spelling)
    assert len(Cones(top(document).relaxation).cones) == 2
    assert best - 1e-4 < top(document).relax(math.inf, 40) <= best + 1e-9
    assert top(document, "cones").relax(math.inf, 40) < best - 1e-3


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_cycle_keeps_its_optimum_under_the_witness(spelling):
    document = network(spelling, seed=1, lines=((0, 1), (1, 2), (2, 0)))
    found = solved(document)
    outcome = solved(document, "heuristics", witness=found.point)
    assert outcome.bound <= found.objective + 1e-7
    assert outcome.statistics["cones"].successes


@pytest.mark.parametrize("spelling", ["plain", "rectangular"])
def test_a_switch_multiplies_the_cone(spelling):
    document = network(spelling, lines=((0, 1), (1, 2), (2, 0)), switched=True)
    found, demand = solved(document), solved(network(spelling)).objective / 2
    assert top(document, "distribution").relax(math.inf, 40) < demand < top(document).relax(math.inf, 40)
    assert solved(document, "heuristics", witness=found.point).bound <= found.objective + 1e-7


def test_a_tangent_holds_in_exact_arithmetic_and_cuts_off_its_point():
    random, cone = Random(0), Cone({0: 1.0}, {1: 1.0}, {2: 1.0}, {3: 1.0}, 0)
    for _ in range(300):
        point = [random.uniform(-2, 2), random.uniform(-2, 2), random.random(), random.choice((0, 0.5, 9))]
        values = cone.tangent(*contact(*point)).values
        c, s, p, q = map(Fraction, values)
        assert max(p, q) < 0 <= 4 * p * q - c * c - s * s
        if point[0] ** 2 + point[1] ** 2 > point[2] * point[3] + 0.01:
            assert math.sumprod(values, point) > 0


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf, 1e308])
@pytest.mark.parametrize("place", range(4))
def test_a_tangent_is_finite_at_any_point(value, place):
    cone, point = Cone({0: 1.0}, {1: 1.0}, {2: 1.0}, {3: 1.0}, 0), [1.0] * 4
    point[place] = value
    assert all(map(math.isfinite, cone.tangent(*contact(*point)).values))


def test_a_sector_holds_each_angle_of_its_interval():
    random, sectors = Random(0), 0
    for _ in range(60):
        lower, least = round(random.uniform(-7, 7), 2), random.choice((0, 0.5, -1))
        upper = round(lower + random.uniform(0.01, 4), 2)
        bounder = bounder_of(program_of(problem("r*cos(a) + r*sin(a)", r=[least, 2], a=[lower, upper])))
        assert bounder.begin(200)
        cuts = Cones(bounder.relaxation).sectors()
        sectors += bool(cuts)
        for r in (least, 2):
            for a in (lower, upper, random.uniform(lower, upper)):
                values = bounder.program.image([r, a])
                assert all(math.sumprod(cut.values, [values[j] for j in cut.columns]) <= 0 for cut in cuts)
    assert sectors > 20


def test_the_cone_of_an_open_term_is_not_used():
    terms = {"A": ["x*y*cos(a) >= 0.5", "x*y*sin(a) >= 0.5"], "B": ["a <= 0"]}
    bounder = top(problem("x^2 + y^2 - a", terms=terms, x=[0, 2], y=[0, 2], a=[-1, 1]))
    bounder.relax(math.inf, 0)
    cones = Cones(bounder.relaxation)
    assert (len(cones.cones), cones.selected(), cones.sectors()) == (1, [], [])
