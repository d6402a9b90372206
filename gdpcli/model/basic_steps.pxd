cimport cython
from gdpcli.model.graph cimport Graph

@cython.final
cdef class _Stepper:
    cdef Graph graph
    cdef object model, combinations, combinations_on, links
    cdef list variables
    cdef bint is_eager
    @cython.locals(pending=list)
    cdef frozenset support(self, list constraints, set within=*)
