from libc.math cimport tanh
from gdpcli.numerics.arithmetic cimport abs, exponential
from gdpcli.operators.curve cimport Inflected

cdef class Tanh(Inflected):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
