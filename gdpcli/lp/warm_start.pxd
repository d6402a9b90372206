cimport cython
from gdpcli.lp.matrix cimport BASIC
from gdpcli.lp.vertex cimport SETTLED, Vertex
from gdpcli.numerics.arithmetic cimport abs

cdef class WarmVertex(Vertex):
    cdef int marked_constraints, marked_drift, last_update
    cdef int[::1] marked_side
    cdef long long marked_work
    cdef double marked_objective
    cdef double[::1] marked_value, marked_dual, marked_weight, marked_lower, marked_upper

    cdef void allocate(self, int columns, int constraints)
    @cython.locals(is_same=bint)
    cdef bint can_update(self) noexcept
    cdef void update(self)
    cdef void mark(self, int pivots)
    cdef bint roll_back(self) except -1
    @cython.final
    cdef inline void change_sides(self, int k, double lower, double upper) noexcept
