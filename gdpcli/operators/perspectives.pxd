from libc.math cimport sqrt
from gdpcli.numerics.arithmetic cimport (
    abs, clamp, divide, down, finite, inf, logarithm, middle, nan, times, up
)
from gdpcli.operators.base cimport Cell, Operator
from gdpcli.operators.norms cimport Pair, nearest
from gdpcli.operators.product cimport factor, multiply, sign

cdef class Perspective(Operator):
    cdef readonly Operator curve
    cdef readonly double lower, upper
    cdef Cell inner
    cpdef double value(self, double x, double y)
    cpdef void gradient(self, Cell cell, double x, double y)
    cdef bint load(self, Cell cell) except -1
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cpdef bint total(self, Cell cell)
    cpdef int trend(self, Cell cell, int argument)
    cpdef bint convex(self, Cell cell, int side)
    cpdef bint facet(self, Cell cell, int side, int number)
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)
    cdef bint times_y(self, Cell cell) noexcept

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
