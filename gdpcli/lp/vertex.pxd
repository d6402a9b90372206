cimport cython
from gdpcli.lp.factors cimport Factors, Sparse
from gdpcli.lp.pivoting cimport WAITING
from gdpcli.lp.matrix cimport AT_LOWER, AT_UPPER, BASIC, Matrix
from gdpcli.numerics.arithmetic cimport abs, inf

cdef double FEASIBLE, SETTLED, TOUCHED

cdef class Vertex:
    cdef Matrix matrix
    cdef Factors factors
    cdef Sparse by_column
    cdef bint is_displaced
    cdef int drift
    cdef int[::1] has_gain
    cdef int columns, constraints, transposed, moving_count, used_count
    cdef int marked_updates
    cdef long long version
    cdef readonly long long work, pivots
    cdef double objective, slope
    cdef double[::1] lower, upper, value, dual, rate, weight, excess, most_excess, multiples, shift
    cdef int[::1] side, listed, moving, used, shifted, latest, earlier, row_of

    cdef void allocate(self, int columns, int constraints)
    @cython.locals(n=int)
    cdef void load(self)
    cdef void transpose(self)
    @cython.final
    cdef void declare(self, int k, double lower, double upper, int status) noexcept
    @cython.final
    cdef int finite_side(self, int k, int preferred) noexcept
    cdef int status(self, int k) noexcept
    @cython.final
    cdef inline double end(self, int k) noexcept
    cdef void factorise(self)
    cdef void settle(self) noexcept
    @cython.final
    cdef inline void judge(self, int k) noexcept
    cdef void clear_excess(self) noexcept
    cdef void doubt_all_duals(self) noexcept
    @cython.final
    cdef inline void aim_at_end(self, int step) noexcept
    cdef void go_to_ends(self) noexcept
    cdef void find_edge(self, int step) noexcept
    @cython.locals(count=int, entry=int)
    cdef void find_rates(self) noexcept
    @cython.final
    cdef inline int add_rate(self, int k, double rate, int count) noexcept
    cdef void move(self, double distance) noexcept
    cdef void find_tableau_row(self, int k) noexcept
    cdef void clear_multiples(self) noexcept
    @cython.final
    cdef inline void put_multiple(self, int column, double a) noexcept
    cdef void price(self) noexcept
    cdef void exchange(self, int step, int entering, int side)
    cdef bint is_accurate(self, int step, int entering) noexcept
