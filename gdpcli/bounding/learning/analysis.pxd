cimport cython
from gdpcli.bounding.learning.activity cimport Activity
from gdpcli.bounding.learning.clauses cimport Clauses
from gdpcli.bounding.learning.operations cimport Operations
from gdpcli.bounding.learning.rows cimport Rows
from gdpcli.bounding.learning.trail cimport CLAUSE, DECISION, OPERATION, ROW, Literals, Trail

cdef int DEEPEST, UNSEEN, NEEDED, RESOLVED, NOT_IMPLIED

@cython.final
cdef class Analysis:
    cdef Trail trail
    cdef Rows rows
    cdef Clauses clauses
    cdef Operations operations
    cdef Activity activity
    cdef Literals learnt, reasons, seen
    cdef int[::1] state, count, strongest
    cdef double[::1] need
    cdef int levels

    cdef int analyse(self) except -2
    @cython.locals(is_deniable=bint)
    cdef bint is_implication_point(self, int position) noexcept
    cdef void resolve(self, int reason, int position, int variable, double value)
    cdef void explain(self, int reason, int position, int variable, double value)
    cdef void mark(self, int variable, double value)
    @cython.locals(is_own=bint)
    cdef int collect(self, int point) except -2
    cdef bint is_implied(self, int position, double value, int before, int depth) except -1
    cdef void count_levels(self) noexcept
    cdef void clear(self) noexcept
