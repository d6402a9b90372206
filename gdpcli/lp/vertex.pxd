cimport cython
from gdpcli.lp.factors cimport DROPPED, Factors, Sparse, WAITING
from gdpcli.lp.matrix cimport AT_LOWER, AT_UPPER, BASIC, Matrix
from gdpcli.numerics.arithmetic cimport abs, inf

cdef double FEASIBLE, TOUCHED

cdef class Vertex:
    cdef Matrix matrix
    cdef Factors factors
    cdef Sparse by_column
    cdef int columns, constraints, moving_count, used_count
    cdef readonly long long work
    cdef double[::1] lower, upper, value, dual, rate, weight, excess, multiples, shift
    cdef int[::1] side, listed, moving, used

    cdef void allocate(self, int columns, int constraints)
    @cython.locals(n=int)
    cdef void load(self)
    cdef void declare(self, int k, double lower, double upper, int status) noexcept
    cdef int finite_side(self, int k, int preferred) noexcept
    cdef int status(self, int k) noexcept
    cdef double end(self, int k) noexcept
    cdef void factorise(self)
    cdef void settle(self) noexcept
    @cython.final
    cdef void judge(self, int k) noexcept
    cdef void go_to_ends(self) noexcept
    cdef void find_edge(self, int step) noexcept
    @cython.locals(count=int)
    cdef void find_rates(self) noexcept
    cdef void move(self, double distance) noexcept
    @cython.locals(count=int)
    cdef void find_tableau_row(self, int k) noexcept
    cdef void price(self) noexcept
    cdef void exchange(self, int step, int entering, int side)
    cdef bint is_accurate(self, int step, int entering) noexcept
    cdef double objective(self) noexcept
