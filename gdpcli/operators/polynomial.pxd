cimport cython
from gdpcli.numerics.arithmetic cimport abs, inf, middle
from gdpcli.operators.curve cimport Curve

cdef class Polynomial(Curve):
    cdef readonly tuple coefficients
    cdef tuple sizes, first, breaks
    cdef list inflections
    cdef double at(self, double x) except? -1
    cdef double slope(self, double x) except? -1
    @cython.locals(sign=double, place=double)
    cdef double bend(self, double x) except? -1
    cdef double error(self, double x) except? -1
    @cython.locals(place=double)
    cdef double next_break(self, double x) except? -1

@cython.locals(coefficient=double, total=double)
cdef double horner(tuple coefficients, double x) except? -1
@cython.locals(negative=bint)
cdef double bisect(tuple coefficients, double a, double b) except? -1
