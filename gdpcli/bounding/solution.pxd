cimport cython
from libc.math cimport floor
from gdpcli.bounding.disjunctive cimport ON
from gdpcli.lp.solver cimport LinearProgram
from gdpcli.lp.matrix cimport Matrix
from gdpcli.bounding.relaxation cimport OVER, Relaxation, UNDER
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, finite, inf, nan
from gdpcli.operators.base cimport Operator

cdef double WHOLE, MET

@cython.final
cdef class ViolatedOperation:
    cdef readonly int operation
    cdef readonly double gap, relative, worth
    cdef readonly bint convex

@cython.final
cdef class Solution:
    cdef readonly int narrowed
    cdef readonly Relaxation relaxation
    cdef readonly Lifted lifted
    cdef Matrix matrix
    cdef readonly LinearProgram lp
    cdef readonly int[::1] integers, needs
    cdef double[::1] price
    cdef double x, y, z

    @cython.locals(operator=Operator)
    cdef double gap(self, int operation)
    cdef double reference(self, int operation, double size) noexcept
    cdef double argument(self, int position, int scope) except? -1
    cpdef list fractional(self)
    @cython.locals(operator=Operator)
    cpdef list violated(self)
    @cython.locals(operator=Operator)
    cpdef list nonconvex(self)
    @cython.locals(dual=double)
    cdef void find_prices(self)
    cpdef bint tighten_by_costs(self, double room)
    cpdef list point(self)
    cpdef list undecided(self)
    cpdef bint has_undecided(self) noexcept
    @cython.locals(column=int, sign=int)
    cpdef list far_from_bounds(self, list bounds)
