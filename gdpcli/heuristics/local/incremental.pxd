cimport cython
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, finite
from gdpcli.operators.base cimport Operator

@cython.final
cdef class Incremental:
    cdef Lifted lifted
    cdef int[::1] defines, start, user, changed, changed_at, broken, pending, is_pending
    cdef double[::1] weight, coefficient, old
    cdef readonly double[::1] values
    cdef int move, changes, waiting, breaks
    cdef long long work
    cdef readonly double violation
    cdef double old_violation
    @cython.locals(value=double)
    cpdef bint take(self, list values) except -1
    cpdef double objective(self) noexcept
    cdef double excess(self, int row, double activity) noexcept
    cdef double beyond(self, int column, double value) noexcept
    @cython.locals(operator=Operator, position=int)
    cdef double defined(self, int column)
    cpdef void begin(self) noexcept
    cpdef void undo(self) noexcept
    cdef void write(self, int place, double value) noexcept
    @cython.locals(head=int, is_defined=bint)
    cpdef bint set(self, int column, double value) except -1
    cdef void assign(self, int column, double value) noexcept
    cdef void shift(self, int row, double change) noexcept
    cdef int broken_row(self) noexcept
