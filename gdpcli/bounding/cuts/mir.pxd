cimport cython
from libc.math cimport floor, sqrt
from gdpcli.bounding.relaxation cimport CUT_DEPTH, Cut
from gdpcli.bounding.solution cimport Solution
from gdpcli.lp.matrix cimport Matrix
from gdpcli.numerics.arithmetic cimport abs, inf

cdef int MOST_ROWS, LONGEST, MOST_DIVISORS, MOST_CUTS
cdef double AWAY, SHALLOWEST, FARTHEST, TIGHT

cpdef int separate(Solution solution)

@cython.final
cdef class Mir:
    cdef Matrix matrix
    cdef double[::1] x, sum, base, cut, activity
    cdef int[::1] listed, is_listed, is_whole, choice, bounding
    cdef list rows_of
    cdef int length
    cdef double limit, size, side, loose, loose_square
    cdef double reach(self, int column) noexcept
    cdef double end(self, int row, int sign) noexcept
    cdef double slack(self, int row, int sign) noexcept
    @cython.locals(k=int, upper=int, place=int)
    cdef void survey(self, int row)
    @cython.locals(k=int)
    cdef int place_in(self, int row, int column) noexcept
    cdef double distance(self, int column, int upper, int row) noexcept
    @cython.locals(half=int)
    cpdef list separate(self)
    cdef void note(self, int column) noexcept
    cdef void add_row(self, int row, double factor) noexcept
    cdef double aggregate(self, int row, int sign)
    @cython.locals(chosen=int, best=int, row=int, shortest=int, is_tight=bint, farthest=double, factor=double)
    cdef bint eliminate(self, list used) except -1
    cdef double gap(self, int column) noexcept
    @cython.locals(upper=int)
    cdef void substitute(self) noexcept
    cdef double own_bound(self, int column) noexcept
    @cython.locals(other=int, sign=int)
    cdef double put_bound(self, int column, double a, double[::1] vector) noexcept
    cdef double safe_side(self) noexcept
    cdef double rounded(self, int column, double divisor, double f) noexcept
    cdef double depth(self, double divisor) noexcept
    @cython.locals(best=double, deepest=double, tried=int, is_inside=bint)
    cdef double best_divisor(self) noexcept
    cdef double round(self, double divisor) noexcept
    @cython.locals(j=int)
    cdef Cut as_cut(self)
