cimport cython
from gdpcli.exact.rationals cimport id

cdef object UNIT, ZERO, _Ball, rational
cdef int _SLOTS

@cython.final
@cython.no_gc
cdef class _Doubles:
    cdef object number
    cdef double nearest, below, above
    cdef bint is_whole, is_long, is_enclosed
    cdef _Doubles enclosed(self)

cdef list[_Doubles] _conversions

cpdef ball(middle, spread, signature=*)
cpdef identity(x)
cpdef _digest(value)
cpdef between(least, most, signature=*)
cpdef centre(x)
cpdef radius(x)
cpdef low(x)
cpdef high(x)
cpdef bint may_be_zero(x) except -1
cpdef bint is_sharp(x) except -1
cpdef bint is_whole(x) except -1
cpdef bint is_long(x) except -1
cpdef shortened(x)
cdef double _rounded(x) except? -1
cdef _Doubles _doubles(x)
cpdef double nearest(x) except? -1
cpdef double below(x) except? -1
cpdef double above(x) except? -1
cpdef bint exceeds(a, b) except -1
cpdef bint equals(a, b) except -1
cpdef larger(a, b)
cpdef smaller(a, b)
