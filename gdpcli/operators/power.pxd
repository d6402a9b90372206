from libc.math cimport ceil
from gdpcli.numerics.arithmetic cimport abs, down, finite, inf, logarithm, middle, nan, power, times, up
from gdpcli.operators.base cimport Cell, Operator
from gdpcli.operators.curve cimport Curve, Inflected

cdef class Power(Curve):
    cdef readonly double exponent
    cdef readonly bint whole, odd
    cdef double tame
    cdef double error(self, double x) noexcept
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept
    cdef double next_break(self, double x) noexcept
    cdef bint regular(self, Cell cell) noexcept
    cpdef bint total(self, Cell cell)
    cpdef double split_point(self, Cell cell, int argument)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cdef (double, double) roots(self, double lower, double upper) noexcept

cdef class SignedPower(Inflected):
    cdef Power branch
    cdef double error(self, double x) noexcept
    cpdef void backward(self, Cell cell)
    cdef double at(self, double x) noexcept
    cdef double slope(self, double x) noexcept
    cdef double bend(self, double x) noexcept

cdef class VariablePower(Operator):
    cpdef double value(self, double x, double y)
    cpdef bint total(self, Cell cell)
    cpdef double split_point(self, Cell cell, int argument)
    cpdef void forward(self, Cell cell)
    cdef (double, double) corners(self, double xl, double xu, double yl, double yu) noexcept
    cpdef bint facet(self, Cell cell, int side, int number)
