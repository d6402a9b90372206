"""A dive with enough operands held to leave a MILP."""

import pytest

from gdpcli.heuristics import local_diving
from gdpcli.heuristics.base import Context
from gdpcli.heuristics.rounding import upward
from gdpcli.lifting.lift import lift
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.presolving import prepare
from gdpcli.search.run import Run
from tests.lifting.support import model_of

DEPOT = {
    "variables": {
        "site": [0, 10],
        "near": [0, 10],
        "far": [0, 10],
        "trucks": {"bounds": [0, 9], "type": "integer"},
    },
    "minimize": "near*exp(site/10) + 5*far + trucks",
    "constraints": ["near + far >= 7", "near <= 2*trucks"],
}


@pytest.mark.parametrize("many", [0, 100], ids=["by HiGHS", "by rounding"])
def test_a_factor_stays_free_when_the_other_is_held(monkeypatch, many):
    monkeypatch.setattr(local_diving, "MANY_INTEGERS", many)
    run = Run(model_of(DEPOT), Options(), Limits())
    designs = prepare(lift(run.model, run.limits), run).designs
    program, dive = designs.bounder.program, local_diving.LocalDive(Context(designs, None))
    found = dive.dive_linearly(program.image([2, 1, 6, 0.5]), upward)
    assert program.model_point(found) == pytest.approx([2, 7, 0, 4], abs=1e-3)
