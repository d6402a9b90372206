from gdpcli.lifting.builder cimport Builder
from gdpcli.lifting.program cimport Column

cdef class Algebra:
    cdef public Builder builder
    cdef public list columns
    cdef public object special
    cpdef folded(self, operator, x, y)
    cpdef factored(self, form)
    cpdef is_far(self, x)
    cpdef whole(self, x)
    cpdef operation_of(self, x)
    cpdef as_power(self, x)
    cpdef product(self, x, y)
    cpdef signed_power(self, x, y)
    cpdef parabola(self, column, a, b)
    cpdef entropy(self, factor, terms)
    cpdef times_log(self, factor, u, logarithm)
    cpdef monomial(self, x, exponent)
    cpdef factors(self, x)
    cpdef mean(self, operator, x, y)
    cpdef legs(self, form)
    cpdef norm(self, legs)
    cpdef absolute(self, form)

cpdef is_exponent(x)
cpdef _implied(Column column)
