cimport cython
from gdpcli.numerics.arithmetic cimport abs, inf, middle
from gdpcli.operators.curve cimport Curve

cdef class Polynomial(Curve):
    cdef readonly tuple coefficients
    cdef tuple sizes, first, breaks
    cdef list inflections
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cdef double error(self, double x) noexcept
    @cython.locals(place=double)
    cdef double next_break(self, double x) noexcept

@cython.locals(coefficient=double, total=double)
cdef double horner(tuple coefficients, double x) noexcept
cdef double bisect(tuple coefficients, double a, double b) noexcept
