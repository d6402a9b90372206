from gdpcli.exact.rationals import rational
from tests.bounding.support import bounder_of
from tests.lifting.support import problem, program_of


def test_a_point_within_the_error_of_a_row_is_not_sieved_out():
    program = program_of(problem("x", "x == y", x=[0, 2], y=[0, 2]))
    program.rows[0] = program.rows[0]._replace(error=rational(1, 4))
    violations = bounder_of(program).violations
    violations.take(program.image([1, 1.2]))
    assert violations.objective() == 1
    violations.take(program.image([1, 1.3]))
    assert violations.objective() == float("inf")
