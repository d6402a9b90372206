cimport cython
from gdpcli.bounding.cuts.integer.knapsack cimport Knapsack
from gdpcli.numerics.arithmetic cimport abs, inf

cdef double WHOLE
cdef int MOST_VALUE

@cython.final
cdef class Covers:
    cdef Knapsack knapsack
    cdef list order
    cdef int size, values
    cdef double excess, tolerance
    cdef int[::1] in_cover
    cdef double[::1] least_weight, sums

    cdef bint is_binary(self, int k) noexcept
    @cython.locals(k=int)
    cdef bint find(self) except -1
    @cython.locals(heavy=int)
    cdef bint lift_flow_cover(self) except -1
    @cython.locals(k=int, weight=double)
    cdef int sum_heavy(self) except -1
    @cython.locals(h=int)
    cdef double lifted(self, double weight, int heavy) noexcept
    @cython.locals(k=int, room=double, limit=int, gain=int, held=list)
    cdef bint lift_knapsack_cover(self) except -1
    cdef bint drop_others(self) noexcept
    @cython.locals(k=int)
    cdef void make_minimal(self)
    @cython.locals(value=int)
    cdef int most(self, double room) noexcept
    @cython.locals(value=int)
    cdef bint enter(self, int k, int gain) noexcept
