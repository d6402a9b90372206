cimport cython
from gdpcli.bounding.learning.operations cimport Operations
from gdpcli.bounding.learning.rows cimport Rows
from gdpcli.bounding.learning.trail cimport Literals, Trail, truth
from gdpcli.lp.matrix cimport AT_UPPER, BASIC, Matrix
from gdpcli.lp.solver cimport LinearProgram
from gdpcli.numerics.arithmetic cimport abs, clamp, finite, inf
from gdpcli.operators.base cimport FACETS, Operator

cdef int TANGENTS, SLOTS
cdef double DEPTH

@cython.final
cdef class LinearRelaxation:
    cdef readonly Trail trail
    cdef readonly Rows rows
    cdef readonly Operations operations
    cdef readonly Matrix matrix
    cdef readonly LinearProgram lp
    cdef Literals factors
    cdef Rows parts
    cdef int[::1] needs, sum_start, premise, tangents
    cdef double[::1] touch, sum, size
    cdef readonly bint is_met

    @cython.locals(possible=bint)
    cdef bint propagate(self, int rounds) except -1
    cdef void build(self)
    @cython.locals(most=double)
    cdef void write(self, int row, int key, int premise)
    cdef int add_sum(self, int number) except? -1
    @cython.locals(operator=Operator)
    cdef bint load(self, int half) except -1
    @cython.locals(operator=Operator, is_found=bint)
    cdef void estimate(self, int half)
    cdef int add_estimator(self, int operation) except? -1
    cdef void add_term(self, int variable, double a)
    cdef double argument(self, int position) noexcept
    @cython.locals(operator=Operator)
    cdef double gap(self, int operation)
    @cython.locals(operator=Operator, found=int)
    cdef int separate(self, bint is_wanted) except -1
    @cython.locals(slot=int)
    cdef int free_slot(self, int half) noexcept
    cdef bint propagate_sum(self) except -1
    cdef int add_up(self) except? -1
    cdef void list_premises(self, int row, int premise)
    @cython.locals(best=int)
    cpdef bint split(self) except -1
