cimport cython
from libc.math cimport ceil
from gdpcli.bounding.learning.trail cimport OPERATION, Literals, Trail, truth
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport finite, inf
from gdpcli.numerics.stack cimport Stack
from gdpcli.operators.base cimport Cell, Operator

@cython.final
cdef class Operations:
    cdef Trail trail
    cdef Lifted lifted
    cdef Cell cell
    cdef readonly int count
    cdef Stack waiting
    cdef int[::1] variable, guard, watcher_start, watchers
    cdef double[::1] given, found

    cdef void wake(self, int variable) noexcept
    cdef bint is_enforced(self, int operation) noexcept
    cdef bint propagate_next(self) except -1
    cdef void read(self, int operation, int position) noexcept
    cdef Cell load(self, int operation)
    @cython.locals(operator=Operator)
    cdef bint narrow(self, int operation) except -1
    cdef void find_operand(self, int position, double lower, double upper) noexcept
    cdef bint implies(self, int operation, int variable, double value) except -1
    cdef void explain(self, int operation, int position, int variable, double value, Literals reasons)
