cimport cython
from gdpcli.bounding.learning.activity cimport Activity
from gdpcli.bounding.learning.analysis cimport Analysis
from gdpcli.bounding.learning.clauses cimport Clauses
from gdpcli.bounding.learning.linear_program cimport LinearRelaxation
from gdpcli.bounding.learning.operations cimport Operations
from gdpcli.bounding.learning.resources cimport Resources
from gdpcli.bounding.learning.rows cimport Rows
from gdpcli.bounding.learning.trail cimport DECISION, LARGEST, Literals, Trail
from gdpcli.numerics.arithmetic cimport abs, finite

cdef int LEAF_ROUNDS, SHORT

@cython.final
cdef class Solver:
    cdef readonly Trail trail
    cdef readonly Rows rows
    cdef Operations operations
    cdef public LinearRelaxation relaxation
    cdef public Resources resources
    cdef readonly Activity activity
    cdef readonly Clauses clauses
    cdef Analysis analysis
    cdef readonly Literals assumptions
    cdef readonly double[::1] point
    cdef readonly long long conflicts, decisions, lps
    cdef int assumed
    cdef double lp_work, lp_credit
    cdef readonly double lp_share
    cdef bint is_relaxed
    cdef readonly bint is_refuted
    cdef public object shared, audit

    cpdef int search(self, long long conflicts, double work) except -1
    @cython.locals(possible=bint)
    cdef bint propagate(self) except -1
    cdef bint wake(self, int position) except -1
    cdef void learn(self)
    cdef void backtrack(self, int level) noexcept
    cdef bint assume(self) except -1
    @cython.locals(possible=bint, least=double, most=double)
    cdef bint relax_if_due(self) except -1
    cdef bint relax(self, int rounds) except -1
    cdef bint is_corner(self) noexcept
    cdef int take_solution(self) except -1
    cpdef bint attempt(self, int variable, double value) except -1
    cpdef bint restart(self) except -1
    cpdef void require(self, int variable, double value)
    @cython.locals(variable=int, value=double)
    cpdef void forbid(self, list clause)
