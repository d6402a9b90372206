cimport cython
from libc.math cimport exp, floor, log
from gdpcli.bounding.box cimport Branch
from gdpcli.numerics.arithmetic cimport finite, inf

cdef int RELIABLE, SHORTLIST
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
    @cython.locals(column=int, least=double, down=double, up=double, score=double)
    cpdef list shortlist(self, list columns, double[::1] point, double gap)
    cdef double rate(self, int slot) noexcept

cdef double _capped(double gain, double distance, double gap) noexcept
