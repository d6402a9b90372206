from libc.math cimport expm1, log1p
from gdpcli.numerics.arithmetic cimport abs, clamp, divide, inf, logarithm, middle, nan, power, times
from gdpcli.operators.base cimport Cell
from gdpcli.operators.norms cimport Pair

cdef double ROUNDING

cdef class Mean(Pair):
    cpdef bint total(self, Cell cell)
    cpdef int trend(self, Cell cell, int argument)
    cdef void keep_in_domain(self, Cell cell) noexcept
    cpdef bint facet(self, Cell cell, int side, int number)

cdef class GeometricMean(Mean):
    cdef double weight
    cpdef double value(self, double x, double y)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cdef double solved(self, double mean, double other, double weight) noexcept
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)

cdef class LogMean(Mean):
    cpdef double value(self, double x, double y)
    cdef double limit(self, double x, double y) noexcept
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)

cpdef double log_mean_slope(double u) noexcept
