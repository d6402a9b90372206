from libc.math cimport sqrt
from gdpcli.numerics.arithmetic cimport abs, clamp, divide, down, inf, logarithm, middle, nan, times, up
from gdpcli.operators.base cimport Cell
from gdpcli.operators.norms cimport Pair, nearest
from gdpcli.operators.product cimport sign

cdef class RelativeEntropy(Pair):
    cpdef double value(self, double x, double y)
    cpdef bint total(self, Cell cell)
    cpdef int trend(self, Cell cell, int argument)
    cdef double limit(self, double x, double y, int side) noexcept
    cpdef void forward(self, Cell cell)
    cpdef bint facet(self, Cell cell, int side, int number)
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)

cdef class SquareOver(Pair):
    cpdef double value(self, double x, double y)
    cpdef bint total(self, Cell cell)
    cpdef int trend(self, Cell cell, int argument)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cpdef bint facet(self, Cell cell, int side, int number)
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)
