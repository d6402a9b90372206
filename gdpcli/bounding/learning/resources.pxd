cimport cython
from gdpcli.bounding.learning.trail cimport Literals, Trail, truth
from gdpcli.numerics.arithmetic cimport abs, finite, inf
from gdpcli.numerics.stack cimport Stack

cdef double ROUNDING

@cython.final
cdef class Tasks:
    cdef Trail trail
    cdef Literals terms
    cdef int count, mirror, first
    cdef bint is_machine, is_exact
    cdef double capacity, tick
    cdef int[::1] variable, presence, term_start, orders, is_present
    cdef double[::1] lead, fixed_size, demand, size, earliest, latest, load

    cdef bint propagate(self) except -1
    cdef bint read(self, int mirror) noexcept
    cdef double ahead(self, int task) noexcept
    cdef void sort(self) noexcept
    cdef bint is_due(self, int task, double deadline) noexcept
    cdef bint check_deadline(self, double deadline) except -1
    cdef bint is_overloaded(self, double start, double end, double energy) noexcept
    @cython.locals(is_news=bint)
    cdef bint find_edges(self, double deadline, double last_start, double last_end) except -1
    @cython.locals(is_absent=bint)
    cdef bint put_last(
        self, int task, double start, double deadline, double energy, double last_start, double last_end
    ) except -1
    cdef void list_window(self, double start, double deadline, double energy, double later_start)
    cdef void list_task(self, int task, double start, double end)
    cdef bint follow_timetable(self) except -1
    cdef bint is_busy(self, int task, double time) noexcept
    cdef double load_at(self, double time) noexcept
    cdef bint put_after(self, int task, double time) except -1

@cython.final
cdef class Resources:
    cdef list all
    cdef Stack waiting
    cdef int[::1] watcher_start, watchers

    cdef void wake(self, int variable) noexcept
    @cython.locals(tasks=Tasks)
    cdef bint propagate_next(self) except -1
