cimport cython
from gdpcli.bounding.relaxation cimport Relaxation
from gdpcli.bounding.solution cimport Solution
from gdpcli.numerics.arithmetic cimport abs, finite

cdef double DEPTH
cdef int MOST_CUTS

@cython.final
cdef class BoundFactors:
    cdef Relaxation relaxation
    cdef int[::1] start, column, is_lacking, multiplier
    cdef double[::1] value, sides
    cdef int next
    cdef double limit, size, activity
    @cython.locals(found=int, m=int, half=int)
    cpdef int separate(self)
    @cython.locals(factor=int)
    cdef bint multiply(self, int m, int sign, int direction) except -1
    cdef void add(self, int column, double a) noexcept
    cdef void add_plane(self, int x, int v, double weight) noexcept
