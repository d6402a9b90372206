"""The debug solution passes every sound step, and names the first that loses it."""

import math

import pytest

from gdpcli.bounding.box import Branch
from gdpcli.bounding.witness import WitnessLostError
from gdpcli.limits import Limits
from gdpcli.operators.exponential import Log
from gdpcli.operators.function import Function
from gdpcli.operators.table import FUNCTIONS
from gdpcli.options import Options
from gdpcli.search.pipeline import search
from tests.bounding.support import bounder_of
from tests.lifting.support import model_of, problem, program_of
from tests.operators.table import OvereagerSin

WAVE = problem("sin(x) + 0.1*y", "x + y >= 4", x=[0, 2], y=[0, 9])


class OvereagerLog(Log):
    def backward(self, cell):
        cell.xl = max(cell.xl, 2.0)


def solve(document, witness):
    return search(model_of(document), Options(), Limits(), witness=witness)


def watching(document, point):
    bounder = bounder_of(program_of(document))
    bounder.watch(point)
    assert bounder.begin(200)
    return bounder


def test_a_sound_search_keeps_it():
    assert solve(WAVE, (0, 4)).objective == pytest.approx(0.4, abs=1e-4)


def test_an_invalid_envelope_is_named(monkeypatch):
    monkeypatch.setitem(FUNCTIONS, "sin", Function(math.sin, OvereagerSin()))
    with pytest.raises(WitnessLostError, match="an estimator of sin"):
        solve(WAVE, (0, 4))


def test_an_invalid_inverse_is_named_with_its_variable(monkeypatch):
    monkeypatch.setitem(FUNCTIONS, "log", Function(math.log, OvereagerLog()))
    with pytest.raises(WitnessLostError, match="propagation puts a column of x in"):
        solve(problem("log(x)", x=[1, 5]), (1,))


def test_a_false_bound_and_a_false_empty_box_are_named():
    bounder = watching(WAVE, (0, 4))
    with pytest.raises(WitnessLostError, match="the LP finds a bound of 1"):
        bounder.witness.check_bound("the LP", 1)
    with pytest.raises(WitnessLostError, match="probing finds no point"):
        bounder.audit("probing", False)


def test_it_has_no_say_in_a_node_that_does_not_hold_it():
    bounder = watching(WAVE, (0, 4))
    top = bounder.save()
    assert bounder.enter(top, [Branch(1, 1, math.inf)])
    assert bounder.propagate()
    assert bounder.relax(math.inf, 3) > 0.5
    assert bounder.enter(top, [Branch(1, -math.inf, 1)])
    assert bounder.witness.present


def test_it_may_be_cut_off_by_a_better_point():
    bounder = watching(WAVE, (1.5, 9))
    bounder.cut_off(0.5)
    assert bounder.propagate()
    assert bounder.box.upper[2] < 9
