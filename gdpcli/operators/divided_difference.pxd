from libc.math cimport expm1
from gdpcli.numerics.arithmetic cimport abs, exponential, inf, logarithm, middle
from gdpcli.operators.base cimport Cell
from gdpcli.operators.mean cimport log_mean_slope
from gdpcli.operators.norms cimport Pair

cdef double ROUNDING, UNDERFLOW, LARGEST, FARTHEST

cdef class ExpDifference(Pair):
    cpdef double value(self, double x, double y)
    cpdef int trend(self, Cell cell, int argument)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cpdef bint facet(self, Cell cell, int side, int number)
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)
