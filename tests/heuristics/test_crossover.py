"""A stopped run's point has no crumbs of an interior-point method."""

import pytest

from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.pipeline import clean_point, outcome
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from tests.lifting.support import model_of

LANES = {
    "sets": {"I": "1..4"},
    "variables": {"ship[i in I]": [0, 100], "size": [0, 100]},
    "minimize": "sum(i*ship[i] for i in I) + size^0.6",
    "constraints": {"serve": "sum(ship[i] for i in I) >= 50", "handle": "ship[1] + ship[2] <= size"},
}


def stopped_at(point, status):
    limits = Limits()
    run = Run(model_of(LANES), Options(), limits)
    run.designs = prepare_model(run).designs
    run.incumbent.offer_point(point)
    limits.impose(0, None)
    limits.interrupted = status == "interrupted"
    clean_point(run)
    return outcome(run, status, "")


@pytest.mark.parametrize("status", ["time_limit", "interrupted"])
def test_an_interior_point_moves_to_the_vertex(status):
    result = stopped_at([49.98, 0.09, 0.02, 0.004, 50.2], status)
    assert result.point == (50, 0, 0, 0, 50)
    assert result.objective == pytest.approx(50 + 50**0.6)


def test_a_small_value_that_is_needed_stays():
    document = {**LANES, "constraints": {**LANES["constraints"], "least": "ship[3] + ship[4] >= 2e-5"}}
    run = Run(model_of(document), Options(), Limits())
    run.designs = prepare_model(run).designs
    run.incumbent.offer_point([50, 0, 2e-5, 1e-6, 50])
    clean_point(run)
    assert outcome(run, "node_limit", "").point[1:4] == (0, pytest.approx(2e-5, rel=1e-9), 0)
