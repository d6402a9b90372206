from libc.math cimport M_PI as pi, floor
from gdpcli.numerics.arithmetic cimport abs, middle, nan
from gdpcli.operators.base cimport Cell, Operator
from gdpcli.operators.norms cimport nearest
from gdpcli.operators.trigonometric cimport Cos, Sin

cdef double FARTHEST, SLIVER

cdef class Rectified(Operator):
    cdef Sin wave
    cdef double phase
    cdef Cell inner
    cpdef double value(self, double x, double y)
    cdef Cell load(self, Cell cell, double reach)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cdef double zero_below(self, double x) noexcept
    cdef bint is_near(self, Cell cell) noexcept
    cdef double overhang(self, Cell cell) noexcept
    cpdef bint convex(self, Cell cell, int side)
    cpdef double split_point(self, Cell cell, int argument)
    cpdef bint facet(self, Cell cell, int side, int number)
    cdef bint chord(self, Cell cell, double a, double b, double overhang) except -1
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)
