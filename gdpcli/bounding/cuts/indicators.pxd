cimport cython
from gdpcli.bounding.implications cimport Implications
from gdpcli.bounding.relaxation cimport Cut, OVER, Relaxation, UNDER
from gdpcli.bounding.solution cimport Solution
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, clamp, finite, inf
from gdpcli.operators.base cimport FACETS, Operator

cdef double FRACTIONAL, BOUND_DEPTH, PERSPECTIVE_DEPTH, FIXED

@cython.final
cdef class Indicators:
    cdef Solution solution
    cdef Relaxation relaxation
    cdef Lifted lifted
    cdef Implications implied
    cdef bint is_ready
    cdef readonly int[::1] switch, on
    cdef int[::1] records
    @cython.locals(found=int)
    cpdef int separate(self)
    @cython.locals(is_unary=bint)
    cdef void try_switch(self, int operation, int x, int y, int z) noexcept
    cdef bint is_fixed(self, int record, int value) noexcept
    cdef bint is_fractional(self, int binary) noexcept
    cdef double extreme(self, int record, int column, double a, int value) noexcept
    cdef double stage_binary(self, int binary, double at_zero, double at_one) noexcept
    cdef bint bound(self, int record, int sign) except -1
    cdef double switched_on(self, int operation, int place, int column) noexcept
    @cython.locals(operator=Operator, found=int)
    cdef int perspective(self, int operation) except -1
    cpdef Cut tangent(self, int operation, int side)
    cpdef list off_values(self, int operation)
    cdef bint offer_estimator(self, int operation) except -1
    @cython.locals(place=int)
    cdef double stage_perspective(self, int operation) except? -1
