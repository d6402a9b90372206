cimport cython
from gdpcli.exact.numbers cimport (
    above, ball, below, centre, equals, exceeds, high, is_sharp, is_whole, larger, low, may_be_zero, nearest,
    radius, smaller
)
from gdpcli.exact.rationals cimport div, divided, less, mul, neg
from gdpcli.lifting.forms cimport first_column, has_ball, offset, plus, scaled, variable_part
from gdpcli.lifting.integrality cimport divided_by_gcd, whole_bounds
from gdpcli.lifting.program cimport Argument, Column, Operation, Program, Row
from gdpcli.lifting.scaling cimport unit_of_coefficients

cdef object Ball, MINUS_ONE, ONE, ROOT, UNIT, ZERO

@cython.final
cdef class Builder:
    cdef readonly Program program
    cdef readonly list[Column] columns
    cdef readonly bint is_nonlinear
    cdef public object scope, source
    cdef dict _shared
    cdef list _marks
    cpdef free(self, lower, upper, origin, bint integer=*)
    cpdef choice(self)
    cpdef enter_term(self, choice, indicator)
    cpdef leave_term(self, choice)
    cpdef row(self, dict form, lower, upper, error=*)
    cpdef contradiction(self)
    cdef _add(self, dict form, lower, upper, error)
    cdef bint has_integers_only(self, dict form) except -1
    cdef bint _is_bound(self, dict form, lower, upper) except -1
    cpdef dict sharpened(self, dict form)
    cpdef know(self, dict form, double lower, double upper)
    cpdef Argument argument(self, dict form)
    cdef Argument _of_sum(self, dict form, dict part)
    cpdef dict operation(self, Operation operation, bint integer=*)
    cdef _define(self, key, definition, double lower, double upper, bint integer)
    cpdef dict unfolded(self, Argument argument)

cdef (double, double) _solved(double scale, shift, double lower, double upper)
cdef (double, double) _whole(double lower, double upper)
