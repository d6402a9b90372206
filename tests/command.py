"""A folder of small problem files, and the command to run in it."""

import json
import sys
from dataclasses import dataclass

import jsonschema
import pytest

from gdpcli.cli.command import run
from gdpcli.cli.signals import Interrupts
from gdpcli.schema import load_schema

FILES = {
    # The optimum is 11: a large unit for 5, and x = 2, n = 2.
    "plant.yaml": """\
parameters: {demand: 4}
variables:
  x: [0, 10]
  n: {bounds: [0, 2], type: integer}
minimize: x^2 + n
constraints:
  meet: x + n >= demand
disjunctions:
  unit:
    terms:
      small: {cost: 1, constraints: {cap: x <= 1}}
      large: {cost: 5, constraints: {floor: x >= 1}}
""",
    "infeasible.yaml": """\
variables: {x: [0, 10], y: [0, 10]}
constraints:
  area: x*y >= 30
  spare: x <= 9
  fence: x + y <= 10
""",
    "unbounded.yaml": "variables: {x: [0, inf]}\nmaximize: x\n",
    "broken.yaml": "variables: {x: [0, 1]}\nminimize: x + why\n",
    # Spreading points in a square: good points come at once, and a proof is far out of reach.
    "slow.yaml": """\
sets: {P: 1..19}
variables:
  x[i in P]: [0, 1]
  y[i in P]: [0, 1]
  d: [0, 2]
maximize: d
constraints:
  apart[i in P, j in P if i < j]: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d
""",
}


@dataclass
class Done:
    code: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line, parse_constant=pytest.fail) for line in self.out.splitlines()]

    @property
    def results(self):
        for record in self.records:
            jsonschema.validate(record, load_schema("result"))
        return self.records

    @property
    def result(self):
        (result,) = self.results
        return result


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def gdpsolve(capsys):
    """Runs the command in this process."""

    def call(*arguments):
        code = run(arguments, Interrupts())
        return Done(code, *capsys.readouterr())

    return call


@pytest.fixture
def command():
    """The command line that starts a process of its own."""
    return [sys.executable, "-m", "gdpcli"]
