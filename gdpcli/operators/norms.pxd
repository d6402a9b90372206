from libc.math cimport hypot, sqrt
from gdpcli.numerics.arithmetic cimport abs, down, finite, inf, middle, nan, up
from gdpcli.operators.base cimport Cell, Operator
from gdpcli.operators.product cimport sign

cdef class Abs(Operator):
    cpdef double value(self, double x, double y)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cpdef int trend(self, Cell cell, int argument)
    cpdef bint convex(self, Cell cell, int side)
    cpdef double split_point(self, Cell cell, int argument)
    cpdef bint facet(self, Cell cell, int side, int number)

cdef class Pair(Operator):
    cdef int shape
    cdef double blur
    cpdef bint convex(self, Cell cell, int side)
    cdef bint corner_plane(self, Cell cell, int number)

cdef class Max(Pair):
    cpdef double value(self, double x, double y)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cpdef int trend(self, Cell cell, int argument)
    cpdef bint facet(self, Cell cell, int side, int number)

cdef class Hypot(Pair):
    cpdef double value(self, double x, double y)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cpdef int trend(self, Cell cell, int argument)
    cpdef bint facet(self, Cell cell, int side, int number)
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)

cdef double nearest(double lower, double upper) noexcept
cdef (double, double) with_sign(double lower, double upper, double least, double most) noexcept
cdef (double, double) leg(double zl, double zu, double lower, double upper) noexcept
