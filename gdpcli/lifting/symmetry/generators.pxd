cimport cython
from gdpcli.exact.numbers cimport exceeds
from gdpcli.exact.rationals cimport add, neg
from gdpcli.lifting.program cimport Operation, Program

cdef object ONE, ROOT, ZERO

@cython.final
cdef class Generators:
    cdef Program program
    cdef object limits, colours, refinement
    cdef list free, tails, heads, labels
    cdef link(self, vertex, scope, columns, labels)

cdef _size(a)
