cimport cython
from gdpcli.model.graph cimport Graph

@cython.final
cdef class Folder:
    cdef readonly Graph graph
    cdef readonly object on_undefined
    cdef dict _constants
    cpdef combine(self, op, terms, at, count=*)
    cpdef position(self, term, at)

cpdef _computed(op, values, count, at)
cpdef _outside_domain(op, values)
