cdef class Column:
    cdef public object start, floor, ceiling, scope, source, definition, origin, integer, lower, upper
    cpdef confine(self, floor, ceiling)
    cpdef bint is_confined(self) except -1
    cpdef least(self)
    cpdef most(self)
    cpdef operands(self)
