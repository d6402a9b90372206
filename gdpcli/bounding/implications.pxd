cimport cython
from gdpcli.bounding.box cimport Box
from gdpcli.numerics.arithmetic cimport inf

cdef int REACH
cdef double NARROWED

@cython.final
cdef class Implications:
    cdef Box box
    cdef readonly int count
    cdef readonly int[::1] binary, column
    cdef readonly double[::1] lower, upper
    cdef int[::1] record
    cdef bint probe(self, int binary, int value, int first) except -1
    cdef bint is_narrowed(self, int column) noexcept
    @cython.locals(record=int, place=int)
    cdef int add(self, int binary, int column) except -1
    cdef double least(self, int record, int column, int value) noexcept
    cdef double most(self, int record, int column, int value) noexcept
