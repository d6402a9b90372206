cimport cython
from libc.math cimport floor
from gdpcli.bounding.cuts.integer.aggregate cimport Aggregate
from gdpcli.bounding.cuts.integer.candidates cimport Candidates
from gdpcli.bounding.cuts.integer.covers cimport Covers
from gdpcli.bounding.cuts.integer.knapsack cimport Knapsack
from gdpcli.bounding.cuts.integer.mir cimport round_knapsack
from gdpcli.bounding.cuts.integer.paths cimport Paths
from gdpcli.bounding.cuts.integer.variables cimport Variables
from gdpcli.lp.factors cimport Sparse
from gdpcli.lp.matrix cimport Matrix
from gdpcli.lp.simplex cimport Simplex
from gdpcli.lp.solver cimport LinearProgram
from gdpcli.numerics.arithmetic cimport abs, inf

cdef int MOST_ROUNDED, LONGEST_PATH, MOST_TABLEAU_ROWS
cdef double LOOSEST, INSIDE

@cython.final
cdef class RowCuts:
    cdef LinearProgram lp
    cdef Matrix matrix
    cdef Variables variables
    cdef Aggregate sum, cut
    cdef Knapsack knapsack
    cdef readonly Candidates candidates
    cdef Covers covers
    cdef Paths paths
    cdef list rows
    cdef Sparse by_column

    cpdef long long work(self) noexcept
    @cython.locals(is_own=bint)
    cdef bint is_tight(self, int row) noexcept
    @cython.locals(middle=int)
    cdef list promising_rows(self, int turn)
    @cython.locals(matrix=Matrix, variables=Variables, is_counted=int)
    cdef void link_balances(self)
    @cython.locals(variables=Variables, j=int)
    cdef bint begin(self, int row, int sign) noexcept
    @cython.locals(best_column=int, best_row=int, row=int, cost=double)
    cdef bint extend(self, bint is_path) noexcept
    @cython.locals(matrix=Matrix, variables=Variables, best=int, least=double)
    cdef int row_for(self, int column) noexcept
    cdef bint load_knapsack(self) noexcept
    cdef bint offer(self) except -1
    cpdef void knapsack_covers(self, long long budget)
    cpdef void flow_covers(self, long long budget)
    cpdef void mir_cuts(self, long long budget)
    cdef void round_sums(self)
    @cython.locals(sign=int)
    cdef void round_bound(self, int row)
    cdef bint round_sum(self) except -1
    cpdef void flow_paths(self, long long budget)
    cdef bint follow_path(self) noexcept
    @cython.locals(variables=Variables, simplex=Simplex, j=int, end=cython.longlong)
    cpdef void gomory_cuts(self, long long budget)
    cdef void add_up_tableau_row(self, int column) noexcept
    @cython.locals(literal=int)
    cpdef void offer_clique(self, list literals)
