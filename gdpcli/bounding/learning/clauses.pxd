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

    cdef int add(self, Literals learnt, int levels) noexcept
    cdef void attach(self, int clause) noexcept
    cdef void watch(self, int clause, int literal, int blocker) noexcept
    cdef void relocate(self, int variable) noexcept
    cdef bint wake(self, int position) noexcept
    cdef bint finds_other_watch(self, int clause, int variable) noexcept
    cdef void explain(self, int clause, int variable, Literals reasons) noexcept
    cdef void bump(self, int clause) noexcept
    @cython.locals(clause=int, first=int, last=int, k=int)
    cpdef void reduce(self, int most)
    cdef void keep(self, int clause, int first, int last) noexcept
