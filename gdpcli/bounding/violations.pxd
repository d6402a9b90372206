cimport cython
from libc.math cimport floor
from gdpcli.bounding.box cimport Box
from gdpcli.lp.matrix cimport Matrix
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, finite, inf
from gdpcli.operators.base cimport Operator

cdef double TOLERANCE

@cython.final
cdef class Violations:
    cdef readonly bint has_plain_choices
    cdef Matrix matrix
    cdef Box box
    cdef Lifted lifted
    cdef readonly double[::1] values, own, excess
    cdef readonly int[::1] is_plain

    cdef bint has_plain_terms(self, int choice) noexcept
    cpdef void take_solution(self)
    cpdef void take(self, list values)
    @cython.locals(value=double)
    cdef void measure(self)
    @cython.locals(operator=Operator)
    cdef double defined(self, int constraint)
    cdef double violation(self, int row) noexcept
    @cython.locals(best=int)
    cpdef int nearest_term(self, int choice) noexcept
    cdef bint is_nearer(self, int term, int other) noexcept
    cdef void round_plain_choices(self) noexcept
    @cython.locals(free=bint)
    cpdef double objective(self) noexcept
