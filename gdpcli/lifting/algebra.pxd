cimport cython
from gdpcli.exact.numbers cimport (
    equals, high, is_sharp, is_whole, low, may_be_zero, nearest, shortened
)
from gdpcli.exact.rationals cimport div, mul
from gdpcli.lifting.builder cimport Builder
from gdpcli.lifting.forms cimport (
    combine, constant, is_constant, offset, plus, scaled, variable_part
)
from gdpcli.lifting.program cimport Argument, Column, Operation
from gdpcli.operators.base cimport Operator
from gdpcli.operators.power cimport Power

cdef object ABS, EXP, LOG, PRODUCT, Ball, MINUS_ONE, UNIT, ZERO

cdef class Algebra:
    cdef readonly Builder builder
    cdef readonly list[Column] columns
    cpdef dict apply(self, Operator operator, dict x, dict y=*)
    cpdef dict folded(self, Operator operator, dict x, dict y)
    cpdef dict unary(self, Operator operator, Argument x, bint integer=*)
    cpdef tuple factored(self, dict form)
    cdef bint is_far(self, Argument x) except -1
    cdef bint whole(self, Argument x) except -1
    cpdef Operation operation_of(self, Argument x)
    cdef tuple as_power(self, Argument x)
    @cython.locals(far=Argument, other=Argument)
    cdef dict product(self, Argument x, Argument y)
    cdef signed_power(self, Argument x, Argument y)
    cdef parabola(self, column, a, b)
    cdef entropy(self, dict factor, dict terms)
    @cython.locals(top=Argument)
    cdef exp_difference(self, list tops, list bottoms)
    cpdef dict power(self, dict base, exponent)
    cdef dict monomial(self, Argument x, exponent)
    cpdef list factors(self, Argument x)
    cdef keep_in_domain(self, Argument x, lower, upper)
    cpdef absolute(self, dict form)
    cpdef bint nonnegative(self, dict form) except -1

cpdef bint is_exponent(x) except -1
cdef bint _implied(Column column) except -1
