cdef object _new

cdef class Graph:
    cdef public list nodes
    cdef dict _positions
    cdef set _kinds
    cdef Py_ssize_t _surveyed
    cpdef kind(self, Py_ssize_t position)
    cpdef add(self, op, operands=*, number=*)
    cpdef constant(self, value)
    cpdef variable(self, index)
    cpdef list below(self, roots, known=*, leaves=*)
    cpdef list variables_in(self, roots)
