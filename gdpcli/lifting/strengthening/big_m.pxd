cimport cython
from gdpcli.exact.numbers cimport nearest
from gdpcli.exact.rationals cimport less
from gdpcli.lifting.program cimport Column, Program, Row

cdef object Ball, ROOT, UNIT, ZERO

@cython.final
cdef class _Reader:
    cdef Program program
    cdef list[Column] columns
    cdef object indicators, scopes, links
    cdef bint is_lopsided(self, dict form) except -1
    cdef bint is_binary(self, index) except -1
