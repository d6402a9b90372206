cimport cython
from gdpcli.bounding.box cimport Box
from gdpcli.bounding.disjunctive cimport Disjunctive, OFF, OPEN
from gdpcli.lp.matrix cimport Matrix

cdef double NARROWED, MOST_CHANGED, COARSEST_UNIT

cdef class Changes(Disjunctive):
    cdef int[::1] is_stale, is_stale_scope, earlier_state, earlier_hull, earlier_sole, trail
    cdef double[::1] trail_bounds
    cdef int changed

    cdef void mark_all(self) noexcept
    @cython.locals(reshaped=int, is_same=bint, lower=double, upper=double)
    cdef bint find_changes(self, bint is_trial) except -1
    cdef bint shapes_rows(self, int entry) noexcept
    cdef void remember(self, int entry) noexcept
    cpdef void undo_changes(self)
    cdef bint find_decided_scopes(self) noexcept
    cdef bint is_coarse(self, int entry, double lower, double upper) noexcept
    cdef void mark_users(self, int entry) noexcept
    cdef void mark_scopes(self) noexcept
