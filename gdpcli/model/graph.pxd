cdef object _new

cdef class Graph:
    cdef public list nodes
    cdef dict _positions
    cpdef add(self, op, operands=*, number=*)
    cpdef constant(self, value)
    cpdef variable(self, index)
    cpdef list below(self, roots, known=*, leaves=*)
    cpdef list variables_in(self, roots)
