cimport cython
from libc.math cimport ceil
from gdpcli.numerics.arithmetic cimport abs

cdef int DECISION, ROW, CLAUSE, OPERATION, LISTED
cdef double LARGEST, PROGRESS, CROSSING

@cython.final
cdef class Literals:
    cdef int[::1] variable
    cdef double[::1] value
    cdef public int size
    cpdef int add(self, int variable, double value) except -1
    cdef void copy(self, int source, int target) noexcept
    cdef void swap(self, int i, int j) noexcept
    cpdef list between(self, int first, int last)

@cython.final
cdef class Trail:
    cdef readonly int variables, size, level
    cdef readonly double[::1] bound, root
    cdef readonly int[::1] is_integer
    cdef int[::1] latest, variable, previous, level_of, reason, chain, source, level_start, listed_start
    cdef double[::1] value, since
    cdef int head, failed_variable, failed_reason
    cdef double failed_value
    cdef Literals listed
    cdef public long long work

    cpdef bint push(self, int variable, double value, int reason) except -1
    cdef void grow(self, int size)
    cdef bint fail(self, int reason) except -1
    @cython.locals(is_creeping=bint)
    cpdef bint tighten(self, int variable, double value, int reason) except -1
    cdef double opposite(self, int variable, double value) noexcept
    cdef double rounded(self, int variable, double value) noexcept
    cdef bint is_false(self, int variable, double value) noexcept
    cpdef bint is_open(self, int variable) noexcept
    cdef bint can_split(self, int variable) noexcept
    cdef void decide(self, int variable, double value)
    cdef void backtrack(self, int level) noexcept
    cdef void commit(self) noexcept
    cdef int position_of(self, int variable, double value) noexcept
    cdef double bound_before(self, int variable, int position) noexcept
    cdef int end_list(self, int first) except? -1

cpdef double truth(int guard) noexcept
