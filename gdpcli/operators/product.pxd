from libc.math cimport sqrt
from gdpcli.numerics.arithmetic cimport abs, clamp, divide, down, finite, inf, middle, nan, times, up
from gdpcli.operators.base cimport Cell, Operator

cdef double DEEP, NEAR_AXIS

cdef class Product(Operator):
    cpdef double value(self, double x, double y)
    cpdef void gradient(self, Cell cell, double x, double y)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cpdef int trend(self, Cell cell, int argument)
    cpdef bint facet(self, Cell cell, int side, int number)
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)

cdef class Quotient(Operator):
    cpdef double value(self, double x, double y)
    cpdef bint total(self, Cell cell)
    cpdef double split_point(self, Cell cell, int argument)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cpdef int trend(self, Cell cell, int argument)
    cpdef bint facet(self, Cell cell, int side, int number)
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)

cdef double off_axis(double value, double lower, double upper) noexcept
cdef int sign(double lower, double upper) noexcept
cdef (double, double) multiply(double al, double au, double bl, double bu) noexcept
cdef (double, double) factor(double pl, double pu, double dl, double du, double ql, double qu) noexcept
