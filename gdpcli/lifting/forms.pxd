cimport cython
from gdpcli.exact.numbers cimport ball, centre, equals, high, is_long, may_be_zero, nearest
from gdpcli.exact.rationals cimport add, mul

cdef object Ball, UNIT, ZERO

cdef object _ONE

@cython.final
@cython.no_gc
cdef class Sum:
    cdef dict total, summands
    cpdef add(self, factor, dict form)
    cpdef dict form(self)

cpdef dict constant(value)
cpdef bint is_constant(dict form) except -1
cpdef offset(dict form)
cpdef dict variable_part(dict form)
cpdef first_column(dict form)
cpdef bint has_ball(dict form) except -1
cpdef dict scaled(dict form, factor)
cpdef dict combine(terms)
cpdef dict plus(dict left, dict right, factor=*)
cpdef multiple(dict form, dict other)
cpdef in_doubles(form)
cpdef evaluate(form, values)
