cimport cython
from gdpcli.numerics.arithmetic cimport abs, clamp, finite

cdef int MEMORY, MOST_BACKTRACKS

cdef class Objective:
    cdef double value(self, double[::1] x)
    cdef void gradient(self, double[::1] slopes) noexcept

@cython.final
cdef class QuasiNewton:
    cdef int n, pairs
    cdef readonly int evaluations
    cdef readonly double[::1] x, lower, upper
    cdef double[::1] trial, slopes, new_slopes, direction, steps, changes, curvature, share
    cdef double stretch, height
    @cython.locals(stalls=int)
    cpdef void minimise(self, Objective objective, int most_steps, double tolerance)
    cdef bint is_held(self, int k) noexcept
    cdef double dot(self, double[::1] vectors, int m) noexcept
    cdef void add(self, double[::1] vectors, int m, double factor) noexcept
    @cython.locals(first=int, pair=int, m=int)
    cdef void find_direction(self) noexcept
    cdef bint search_line(self, Objective objective) except -1
    @cython.locals(m=int)
    cdef void remember(self)
