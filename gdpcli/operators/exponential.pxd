from libc.math cimport erf, log1p
from gdpcli.numerics.arithmetic cimport abs, divide, down, exponential, inf, logarithm, times, up
from gdpcli.operators.base cimport Cell
from gdpcli.operators.curve cimport Curve, Inflected

cdef class Exp(Curve):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)

cdef class Log(Curve):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cdef bint regular(self, Cell cell) noexcept
    cpdef bint total(self, Cell cell)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)

cdef class Entropy(Log):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cdef double next_break(self, double x) noexcept
    cpdef void backward(self, Cell cell)

cdef class Softplus(Curve):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cdef double error(self, double x) noexcept

cdef class Erf(Inflected):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
