cimport cython
from gdpcli.reading.nodes cimport Node

@cython.final
cdef class _Rule:
    cdef set types
    cdef bint is_whole
    cdef list tests
    cdef dict named
    cdef _Rule other, items, referred, refused
    cdef list[_Rule] alternatives
    cpdef bint admits(self, Node node) except -1
    @cython.locals(rule=_Rule)
    cdef bint admits_parts(self, value) except -1
