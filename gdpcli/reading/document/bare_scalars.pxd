cimport cython
from gdpcli.reading.nodes cimport Node

cdef Py_ssize_t _LONGEST_SHARED, _RECENT
cdef dict _WORDS

cpdef typed(str text)

@cython.final
cdef class BareScalars:
    cdef dict recent
    cdef give_value(self, Node node)
