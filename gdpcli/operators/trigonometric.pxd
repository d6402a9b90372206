cimport cython
from libc.math cimport M_PI as pi, acos, asin, atan, cos, floor, sin, sqrt, tan
from gdpcli.numerics.arithmetic cimport abs, divide, finite, middle, nan
from gdpcli.operators.base cimport Cell
from gdpcli.operators.curve cimport Curve, Inflected

cdef class Periodic(Curve):
    cdef double next_break(self, double x) noexcept
    cdef bint regular(self, Cell cell) noexcept

cdef class Sin(Periodic):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cdef double error(self, double x) noexcept
    cpdef void forward(self, Cell cell)

cdef class Cos(Sin):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept

cdef class Tan(Periodic):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cdef bint regular(self, Cell cell) noexcept
    cpdef bint total(self, Cell cell)
    cpdef double split_point(self, Cell cell, int argument)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cdef bint is_narrow(self, Cell cell) noexcept
    @cython.locals(left=bint, right=bint)
    cdef void around_pole(self, Cell cell)

cdef class Atan(Inflected):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept

cdef class Asin(Inflected):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cdef bint regular(self, Cell cell) noexcept
    cpdef bint total(self, Cell cell)
    cpdef void forward(self, Cell cell)

cdef class Acos(Asin):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
