cimport cython

@cython.final
cdef class Stack:
    cdef int size
    cdef int[::1] items, holds

    cdef void push(self, int item) noexcept
    cdef int pop(self) noexcept
    cdef void clear(self) noexcept
