cimport cython
from gdpcli.operators.base cimport Cell, FACETS, Operator

@cython.final
cdef class Envelopes:
    cdef double[::1] box, rows
    cdef int[::1] sides, exists

    @cython.locals(at=int, k=int, half=int, facet=int)
    cdef void update(self, int operation, Operator operator, Cell cell, int sides)
    @cython.locals(has_x=bint, has_y=bint)
    cdef bint has_box(self, int at, Cell cell) noexcept
    cdef bint load(self, int facet, Cell cell) noexcept
