cimport cython
from libc.math cimport ceil, floor
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, down, finite, inf, is_short, up
from gdpcli.operators.base cimport Cell, Operator

cdef double TOLERANCE, PROGRESS, HUGE_BOUND, RUNAWAY
cdef int LONGEST

cdef class Propagator:
    cdef readonly Lifted lifted
    cdef readonly double[::1] lower, upper
    cdef readonly long long work
    cdef Cell cell
    cdef int constraints, capacity, head, tail, trail, trail_capacity, trial, reach
    cdef int[::1] queue, queued, stale, trail_entry
    cdef double[::1] trail_lower, trail_upper, spare, weight
    cdef double move

    @cython.locals(seen="int[::1]")
    cdef void weigh_watchers(self)
    @cython.locals(reaches_zero=bint, rise=double, fall=double)
    cpdef bint tighten(self, int entry, double lower, double upper) except -1
    cdef bint remember(self, int entry) noexcept
    cdef void undo(self, int mark) noexcept
    cdef bint is_progress(self, double lower, double upper, double rise, double fall) noexcept
    cdef double step(self, double bound, double width) noexcept
    cdef void wake(self, int column) noexcept
    cdef void wake_from(self, int first, int last) noexcept
    cdef bint absorbs(self, int constraint, int k) noexcept
    cdef void wake_among(self, int column, int first, int last) noexcept
    cdef int first_watcher(self, int column, int constraint) noexcept
    cdef bint in_reach(self, int constraint) noexcept
    cdef void enqueue(self, int item) noexcept
    cdef int dequeue(self) noexcept
    cdef void forget(self) noexcept
    cdef bint drain(self) except -1
    cdef bint select(self, int scope) except -1
    cdef bint row(self, int row) except -1
    @cython.locals(exact=bint)
    cdef bint side(self, int row, int sign, double limit) except -1
    cdef bint cap(self, int column, double a, double most) except -1
    @cython.locals(operator=Operator)
    cdef bint operation(self, int operation) except -1
    cdef bint operand(self, int position, double lower, double upper) except -1
