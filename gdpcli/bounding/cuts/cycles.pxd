cimport cython
from gdpcli.bounding.relaxation cimport Relaxation
from gdpcli.bounding.solution cimport Solution
from gdpcli.numerics.arithmetic cimport clamp

cdef double DEPTH, STEP
cdef int MOST_CUTS, MOST_VISITS

@cython.final
cdef class OddCycles:
    cdef Relaxation relaxation
    cdef int[::1] sources, start, other, product, before, edge, seen_in
    cdef double[::1] distance
    cdef int next, search, visits
    @cython.locals(found=int)
    cpdef int separate(self)
    @cython.locals(distance=double, vertex=int, column=int, heap=list)
    cdef bint find_path(self, int source) except -1
    @cython.locals(end=int)
    cdef void reach(self, list heap, int vertex, int edge, int odd, double distance)
    @cython.locals(vertex=int, sign=int)
    cdef bint offer(self, int source) except -1
