cimport cython
from gdpcli.lp.vertex cimport FEASIBLE
from gdpcli.lp.warm_start cimport WarmVertex
from gdpcli.numerics.arithmetic cimport abs, inf

cdef int OPTIMAL, INFEASIBLE, CUT_OFF, FAILED, MOST_DRIFT, MOST_STALLS, SMALL, UNCHECKED_WORK
cdef double DUAL_FEASIBLE, SMALLEST_PIVOT, PERTURBATION

@cython.final
cdef class Simplex(WarmVertex):
    cdef int unmet
    cdef bint is_shifted
    cdef long long next_check
    cdef object limits

    cdef int solve(self, double cutoff, long long budget) except -1
    cdef bint may_pivot(self, long long end) except -1
    @cython.locals(flipped=bint)
    cdef void shift_costs(self) noexcept
    @cython.locals(stalls=int)
    cdef int dual_simplex(self, double cutoff, long long end) except -1
    @cython.locals(best=int, block=int, k=int)
    cdef int most_violated(self) noexcept
    cdef void weigh_rows(self, int step, int entering) noexcept
    @cython.locals(free=bint)
    cdef int list_blocking(self, int side) noexcept
    @cython.locals(passed=int, flips=int, chosen=int, best=int)
    cdef int dual_ratio_test(self, int entering, int side) noexcept
    cdef int next_group(self, int first, int count) noexcept
    cdef void leave_ray(self, int entering, int side) noexcept
    cdef bint shift_bound(self) noexcept
    cdef bint primal_simplex(self, long long end) except -1
    @cython.locals(best=int, block=int, step=int)
    cdef int most_profitable(self) noexcept
    cdef inline double gain(self, int k) noexcept
    cdef void weigh_edges(self, int step, int entering) noexcept
    @cython.locals(limit=double, span=double, blocks=bint)
    cdef int primal_ratio_test(self, int leaving, int direction) noexcept
    @cython.locals(rising=bint)
    cdef double room(self, int k, int direction) noexcept
