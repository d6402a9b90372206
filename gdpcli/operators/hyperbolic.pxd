from libc.math cimport cosh, sinh, tanh
from gdpcli.numerics.arithmetic cimport abs, exponential, inf, times
from gdpcli.operators.curve cimport Curve, Inflected

cdef double LAST

cdef class Tanh(Inflected):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept

cdef class Sinh(Inflected):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept

cdef class Cosh(Curve):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cdef double next_break(self, double x) noexcept
