cimport cython
from gdpcli.numerics.arithmetic cimport abs, clamp, down, finite, inf, middle, nan, times, up
from gdpcli.operators.base cimport Cell, Operator

cdef class Curve(Operator):
    cdef double touch
    cdef double at(self, double x) except? -1
    cdef double slope(self, double x) except? -1
    cdef double bend(self, double x) except? -1
    cdef double next_break(self, double x) except? -1
    cdef double error(self, double x) except? -1
    cdef bint regular(self, Cell cell) noexcept
    cdef double piece_end(self, double start, Cell cell) except? -1
    cdef double below(self, double x) except? -1
    cdef double above(self, double x) except? -1
    @cython.locals(too_low=bint)
    cdef double shave(self, Cell cell, double end, double other) except? -1
    @cython.locals(positive=bint, negative=bint)
    cdef int common_sign(self, Cell cell, bint of_bend) except? -1
    cdef bint tangent(self, Cell cell, int side, double x) except -1
    cdef bint secant(self, Cell cell, int side) except -1
    cdef bint envelope(self, Cell cell, int side, double x) except -1
    cdef bint support(self, Cell cell, int side, double slope) except -1
    cdef double least_gap(self, int side, double slope, double a, double b) except? -1
    cdef double gap(self, int side, double slope, double x) except? -1
    cpdef double value(self, double x, double y)
    cpdef void gradient(self, Cell cell, double x, double y)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cpdef int trend(self, Cell cell, int argument)
    cpdef bint convex(self, Cell cell, int side)
    cpdef bint facet(self, Cell cell, int side, int number)
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)

cdef class Inflected(Curve):
    cdef double next_break(self, double x) noexcept
    cpdef double split_point(self, Cell cell, int argument)
