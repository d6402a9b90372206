cimport cython
from gdpcli.lp.duality cimport DualBound
from gdpcli.lp.matrix cimport AT_LOWER, AT_UPPER, BASIC, Matrix
from gdpcli.lp.simplex cimport CUT_OFF, FAILED, INFEASIBLE, OPTIMAL, Simplex
from gdpcli.numerics.arithmetic cimport abs, clamp, finite, inf

cdef long long ATTEMPTS, LARGEST, LARGEST_COLD, LEAST_WORK, WORK_FOR_EACH_ENTRY

@cython.final
cdef class LinearProgram:
    cdef public int pivots
    cdef bint has_new_costs
    cdef public double reach
    cdef readonly double estimate
    cdef readonly Matrix matrix
    cdef readonly object highs
    cdef readonly Simplex simplex
    cdef readonly DualBound proof
    cdef readonly double[::1] duals
    cdef readonly list rays
    cdef readonly bint solved, unbounded, at_vertex
    cdef public bint is_dense

    cpdef double solve(self, double cutoff_bound=*)
    cpdef double prove(self, double[::1] duals)
    cdef double unscaled(self, double bound) noexcept
    cpdef void mark(self, int pivots)
    cpdef double try_solving(self, double cutoff_bound)
    cpdef bint roll_back(self) except -1
    cdef void reserve_duals(self)
    cpdef double extreme(self, int entry, int sign)
    cpdef bint has_basis(self) except -1
    @cython.locals(is_ours=bint)
    cdef double optimise(self, double cutoff)
    @cython.locals(size=cython.longlong, is_trial=bint)
    cdef double pivot(self, double cutoff)
    cdef void read_duals(self)
    cdef void read_vertex(self)
    cdef double take(self, object answer)
    cdef void keep_ray(self, list ray)
    @cython.locals(basic=int)
    cdef void read_solution(self, list values, list basics)
    cdef void keep_basis(self)
    cdef void clear_point(self) noexcept
    cdef void set_column(self, int column, double value, int status) noexcept
    @cython.locals(value=double)
    cpdef void set_point(self, list values)
    cdef double solve_box(self)
    cdef double near_bound(self, int column, bint upper, double reach=*) noexcept
    cdef void find_point(self)
    cdef double dual_bound(self, double cost_weight)
