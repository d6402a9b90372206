cimport cython
from gdpcli.bounding.learning.trail cimport LARGEST, Trail
from gdpcli.numerics.arithmetic cimport clamp

cdef double DECAY

@cython.final
cdef class Activity:
    cdef Trail trail
    cdef readonly double[::1] score, guide
    cdef double increment
    cdef int[::1] heap, place, is_decided_on
    cdef int size
    cdef public bint saves_phases

    cdef void bump(self, int variable) noexcept
    cdef void decay(self) noexcept
    cdef void insert(self, int quantity) noexcept
    cdef void rise(self, int place, int quantity) noexcept
    cdef void put(self, int place, int quantity) noexcept
    @cython.locals(place=int, child=int)
    cdef void remove_first(self) noexcept
    cdef void release(self, int first) noexcept
    cdef bint decide(self) except -1
