from gdpcli.operators.base cimport Cell, Operator

cdef class Positive(Operator):
    cpdef double value(self, double x, double y)
    cpdef void forward(self, Cell cell)
    cpdef bint total(self, Cell cell)
    cpdef bint facet(self, Cell cell, int side, int number)
