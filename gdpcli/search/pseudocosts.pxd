cimport cython
from libc.math cimport exp, log
from gdpcli.bounding.box cimport Branch
from gdpcli.numerics.arithmetic cimport finite, inf

cdef int RELIABLE
cdef double LEAST

@cython.final
cdef class Pseudocosts:
    cdef double[::1] gain
    cdef int[::1] count
    cdef double mean
    cdef long long observations

    cdef int slot(self, Branch branch) noexcept
    cpdef void record(self, Branch branch, double gain)
    cpdef double estimate(self, Branch branch) noexcept
    cpdef bint is_reliable(self, tuple split) except -1
    @cython.locals(branch=Branch, gain=double)
    cpdef double score(self, tuple split, list gains, double gap)
    cpdef list rank(self, list splits, double gap)
