cimport cython
from gdpcli.numerics.arithmetic cimport abs, is_short

@cython.final
cdef class Elimination:
    cdef int equations, unknowns, width
    cdef double[::1] middle, radius
    cdef readonly double[::1] residue, residue_error, room, change
    cdef int[::1] pivot, used

    cdef void allocate(self, int equations, int width)
    cpdef void begin(self, int equations, int unknowns)
    cpdef void put(self, int equation, int unknown, double a) noexcept
    cpdef void put_side(self, int equation, double residue, double error, double cost) noexcept
    cpdef bint solve(self) noexcept
    @cython.locals(best=int)
    cdef int best_pivot(self, int equation) noexcept
    cdef void eliminate(self, int equation) noexcept
    cdef bint is_used(self, int place) noexcept
    @cython.locals(after=double)
    cdef void subtract(self, int source, int target, int pivot, int count) noexcept
    cdef double reach(self, int equation) noexcept
    cdef bint substitute(self, int equation) noexcept
    @cython.locals(is_open=bint)
    cdef void leave_residue(self, int equation) noexcept

cdef bint is_exact_product(double a, double b) noexcept
