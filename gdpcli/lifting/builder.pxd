cdef class Builder:
    cdef public object program, is_nonlinear, scope, _shared, source
    cdef public list columns
    cpdef choice(self)
    cpdef row(self, form, lower, upper, error=*)
    cpdef contradiction(self)
    cpdef _add(self, row)
    cpdef is_whole(self, form)
    cpdef _is_bound(self, form, lower, upper)
    cpdef sharpened(self, form)
    cpdef know(self, form, lower, upper)
    cpdef _define(self, key, definition, lower, upper, integer)
    cpdef unfolded(self, argument)

cpdef _solved(scale, shift, lower, upper)
cpdef _whole(lower, upper)
