cimport cython
from gdpcli.lp.elimination cimport Elimination
from gdpcli.lp.matrix cimport Matrix
from gdpcli.numerics.arithmetic cimport abs, clamp, finite, inf

cdef double FAR, RESIDUE
cdef int MOST_ELIMINATED

@cython.final
cdef class DualBound:
    cdef Matrix matrix
    cdef Elimination elimination
    cdef double[::1] reduced, error, size, duals
    cdef int[::1] equation
    cdef public bint is_proof
    cdef public int assumed
    cdef int suspect
    cdef double weight, least_dual

    cpdef double bound(self, double[::1] duals, double cost_weight)
    @cython.locals(affordable=bint)
    cdef double attempt(self, double least_dual)
    cpdef double interior_bound(self, double[::1] duals, double least_dual)
    cdef int free_column(self, int row) noexcept
    cdef double absorb(self, int row, int place, double total) noexcept
    cdef double side(self, int row) noexcept
    cdef double add_rows(self) noexcept
    cdef double reach(self, int column) noexcept
    @cython.locals(harmful=bint)
    cdef int list_residues(self) noexcept
    cdef bint is_doubtful(self, int column) noexcept
    cdef double end(self, int column) noexcept
    cdef bint is_pivot(self, int row) noexcept
    @cython.locals(row=int, unknown=int)
    cdef double eliminate(self, int count)
    @cython.locals(row=int, unknown=int)
    cdef double correct(self, list rows)
    cdef void blur_residues(self) noexcept
    cdef double add_columns(self, double total) noexcept
    cpdef double sure_cost(self, int column) noexcept
