cimport cython
from gdpcli.bounding.learning.trail cimport CLAUSE, Literals, Trail

cdef int GLUE
cdef double DECAY

@cython.final
cdef class Clauses:
    cdef Trail trail
    cdef readonly Literals literals
    cdef Literals watches
    cdef readonly int count
    cdef int[::1] start, levels, watch_start, watch_count, capacity
    cdef double[::1] activity
    cdef readonly double increment

    cdef int add(self, Literals learnt, int levels) except? -1
    cdef void attach(self, int clause)
    cdef int watch(self, int clause, int literal, int blocker) except -1
    cdef void relocate(self, int variable)
    cdef bint wake(self, int position) except -1
    cdef bint finds_other_watch(self, int clause, int variable) except -1
    cdef void explain(self, int clause, int variable, Literals reasons)
    cdef void bump(self, int clause) noexcept
    @cython.locals(clause=int, first=int, last=int, k=int)
    cpdef void reduce(self, int most)
    cdef void keep(self, int clause, int first, int last)
