cimport cython
from libc.math cimport floor, sqrt
from gdpcli.lp.solver cimport LinearProgram
from gdpcli.lp.matrix cimport Matrix
from gdpcli.bounding.relaxation cimport CUT_DEPTH, Cut
from gdpcli.lp.simplex cimport Simplex
from gdpcli.numerics.arithmetic cimport abs, finite, inf

cdef double AWAY, WIDEST, SHALLOWEST

@cython.final
cdef class Gomory:
    cdef Matrix matrix
    cdef Simplex simplex
    cdef double[::1] sum, size, cut
    cdef double limit, error, depth

    @cython.locals(entry=int)
    cpdef list separate(self, list integers, int most)
    cdef bint is_whole(self, int column) noexcept
    cdef int near_end(self, int k) noexcept
    cdef double end(self, int k, int side) noexcept
    cdef void add_row(self, int row, double factor, double[::1] vector) noexcept
    cdef bint add_up(self, int basic) noexcept
    cdef void shift(self, double amount) noexcept
    cdef bint is_open(self, int column) noexcept
    cdef double reach(self, int column) noexcept
    @cython.locals(a=double)
    cdef bint derive(self, int basic) noexcept
    @cython.locals(a=double, count=int)
    cdef bint tidy(self) noexcept
    cdef double tidied(self, int column, double least) noexcept
    cdef Cut as_cut(self)
    @cython.locals(other=Cut, entry=int, value=double)
    cdef bint is_new(self, Cut cut, list kept) except -1
    @cython.locals(entry=int, value=double)
    cdef double length(self, Cut cut)
