cimport cython

cdef object _ZERO, _UNIT, _MINUS_ONE
cdef int _SLOTS

# The built-in one would make a Python integer of the address.
cdef inline size_t id(x) noexcept:
    return <size_t><void*>x

@cython.final
@cython.no_gc
cdef class _Result:
    cdef int operator
    cdef object a, b, value

cdef list[_Result] _results

cdef _remembered(int operator, a, b)
cpdef add(a, b)
cpdef mul(a, b)
cpdef div(a, b)
cpdef neg(a)
cpdef divided(side, divisor)
cpdef less(side, amount)
