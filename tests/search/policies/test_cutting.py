import math

from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.policies.cutting import Cutter
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from tests.lifting.support import model_of, problem, whole


def test_the_rounds_at_the_root_raise_its_bound():
    document = problem(
        "-y", "3*x + 2*y <= 6", "2*y - 3*x <= 0", "y <= z", x=whole(0, 9), y=whole(0, 9), z=[0, 9]
    )
    run = Run(model_of(document | {"minimize": "0.01*z - y - 0.1*x"}), Options(), Limits())
    top = prepare_model(run)
    first = top.bounder.relax(math.inf, 0)
    assert first + 0.2 < Cutter(run).add_rounds(top.bounder, first) <= -1.09
