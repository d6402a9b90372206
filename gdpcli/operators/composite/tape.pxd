cimport cython
from gdpcli.numerics.arithmetic cimport down, finite, inf, up
from gdpcli.operators.base cimport Cell, Operator
from gdpcli.operators.product cimport multiply

@cython.final
cdef class Tape:
    cdef list operators
    cdef int[::1] operand
    cdef double[::1] scale, shift, ends, values
    cdef readonly double[::1] lower, upper
    cdef Cell cell

    @cython.locals(operator=Operator, node=int)
    cdef double evaluate(self, double x, int last) except? -1
    cdef double term(self, int position) noexcept
    @cython.locals(operator=Operator, node=int, xl=double, xu=double, yl=double, yu=double)
    cdef bint enclose(self, double lower, double upper, int last) except -1
    @cython.locals(least=double, most=double)
    cdef (double, double) interval(self, int position) noexcept
