cimport cython
from gdpcli.numerics.arithmetic cimport abs, finite, inf, nan

cdef int FACETS

@cython.final
cdef class Cell:
    cdef public double xl, xu, yl, yu, zl, zu, cx, cy, cz, rhs
    cdef void narrow_x(self, double lower, double upper) noexcept
    cdef void narrow_y(self, double lower, double upper) noexcept
    cdef void narrow_z(self, double lower, double upper) noexcept
    cdef void empty(self) noexcept
    cdef bint row(self, double cx, double cy, double cz, double rhs, double size) noexcept
    cdef bint plane(self, int side, double a, double b, double c, double size) noexcept
    cpdef double excess(self, double x, double y, double z) noexcept

cdef class Operator:
    cdef readonly str name
    cdef readonly int arity
    cdef readonly tuple key
    cpdef double value(self, double x, double y)
    cpdef void gradient(self, Cell cell, double x, double y)
    cpdef void forward(self, Cell cell)
    cpdef void backward(self, Cell cell)
    cpdef bint total(self, Cell cell)
    cpdef int trend(self, Cell cell, int argument)
    cpdef bint convex(self, Cell cell, int side)
    cpdef bint facet(self, Cell cell, int side, int number)
    cpdef bint cut(self, Cell cell, int side, double x, double y, double z)
    cpdef double split_point(self, Cell cell, int argument)
