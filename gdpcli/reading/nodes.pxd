cimport cython

cdef object _new

@cython.final
@cython.no_gc
cdef class Node:
    cdef public Node key
    cdef public object value, text, source, style
    cdef public int line, column
    @cython.locals(entry=Node)
    cpdef Node get(self, key)
    cpdef section(self, key)
    cpdef plain(self)
    cpdef place_of(self, offset)
    cpdef _character(self, position)
