cimport cython

cdef long long PRIME
cdef int MOST_ROUNDS

@cython.final
cdef class Refinement:
    cdef int[::1] tail, head, label, total, table
    cdef readonly long long work

    cpdef void refine(self, int[::1] colours)
    @cython.locals(found=int, place=Py_ssize_t)
    cdef int count(self, int[::1] colours) noexcept

@cython.locals(value=cython.longlong)
cpdef long long mixed(long long first, long long second) noexcept
