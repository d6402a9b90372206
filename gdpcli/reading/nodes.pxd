cdef class Node:
    cdef public object key, value, text, source, line, column, style
    cpdef get(self, key)
    cpdef section(self, key)
    cpdef plain(self)
    cpdef place_of(self, offset)
    cpdef _character(self, position)
