from libc.math cimport acosh, asinh, atanh, cosh, hypot, sinh, sqrt, tanh
from gdpcli.numerics.arithmetic cimport abs, divide, exponential, inf, nan, times
from gdpcli.operators.base cimport Cell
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

cdef class Asinh(Inflected):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept

cdef class Acosh(Curve):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cdef bint regular(self, Cell cell) noexcept
    cpdef bint total(self, Cell cell)
    cpdef void forward(self, Cell cell)

cdef class Atanh(Inflected):
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cdef bint regular(self, Cell cell) noexcept
    cpdef bint total(self, Cell cell)
    cpdef void forward(self, Cell cell)
