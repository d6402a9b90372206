cimport cython
from gdpcli.numerics.arithmetic cimport abs, inf, middle
from gdpcli.operators.base cimport Cell
from gdpcli.operators.composite.tape cimport Tape
from gdpcli.operators.curve cimport Curve

cdef class Composite(Curve):
    cdef readonly tuple nodes
    cdef readonly list breaks
    cdef list bends
    cdef Tape tape
    cdef int result, first
    cdef double lower, upper, size, blur
    cdef bint is_accurate(self, list samples) except -1
    @cython.locals(a=double, b=double, least=double, most=double)
    cdef list signs(self, int node, double lever)
    cdef double at(self, double x) except? -1
    cdef double slope(self, double x) except? -1
    @cython.locals(sign=double, start=double, each=double)
    cdef double bend(self, double x) except? -1
    @cython.locals(place=double)
    cdef double next_break(self, double x) except? -1
    cdef double error(self, double x) except? -1
    @cython.locals(too_low=bint, retreat=double)
    cdef double shave(self, Cell cell, double end, double other) except? -1
    cdef bint regular(self, Cell cell) noexcept
    cpdef bint total(self, Cell cell)
    cpdef void forward(self, Cell cell)
