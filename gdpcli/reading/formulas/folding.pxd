cdef class Folder:
    cdef public object graph, on_undefined, _constants
    cpdef combine(self, op, terms, at, count=*)
    cpdef position(self, term, at)

cpdef _computed(op, values, count, at)
cpdef _outside_domain(op, values)
