cimport cython
from libc.math cimport floor
from gdpcli.bounding.learning.trail cimport CROSSING, ROW, Literals, Trail, truth
from gdpcli.numerics.arithmetic cimport abs, inf

cdef int CYCLE_CHECK

@cython.final
cdef class Rows:
    cdef readonly Trail trail
    cdef readonly Literals terms
    cdef readonly int size, count
    cdef int head, tail, unbounded
    cdef double size_of_terms
    cdef int[::1] start, guard, is_exact, queue, queued
    cdef int[::1] watcher_start, watchers, edge_start, edge_row, edge_to, edge_guard
    cdef double[::1] limit, edge_weight

    cpdef int finish(self, double limit, int guard, bint is_exact) except? -1
    cdef void truncate(self, int size) noexcept
    cdef bint is_edge(self, int row) noexcept
    cdef bint wake(self, int position) except -1
    cdef bint follow(self, int edge, int source, double reach) except -1
    cdef bint is_acyclic(self, int last) except -1
    cdef bint propagate_next(self) except -1
    cdef void forget(self) noexcept
    cdef bint propagate(self, int row, int reason) except -1
    cdef double room(self, int row, int position) noexcept
    cdef double error(self, int row, double size) noexcept
    cdef double excess(self, int row, int position, int variable, double value) noexcept
    cdef void explain(self, int row, int position, int variable, double value, Literals reasons)
    cdef double weakening(self, int row, int term, double excess) noexcept
    cdef bint is_met_at(self, int row, double[::1] point) noexcept
    cdef bint is_enforced(self, int row) noexcept
