cimport cython
from libc.math cimport floor, sqrt
from gdpcli.bounding.violations cimport Violations
from gdpcli.bounding.box cimport Box, Branch
from gdpcli.lp.matrix cimport Matrix
from gdpcli.bounding.relaxation cimport Relaxation
from gdpcli.bounding.solution cimport ViolatedOperation
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, clamp, finite, inf, middle, nan
from gdpcli.operators.base cimport Operator

cdef double VAST, PULL, PRICED, TRIFLING
cdef int MOST_WAYS

@cython.final
cdef class Splitter:
    cdef Box box
    cdef Lifted lifted
    cdef Matrix matrix
    cdef Relaxation relaxation
    cdef Violations violations
    cdef double[::1] distance, split_points

    @cython.locals(column=int)
    cpdef list discrete(self, list fractional)
    @cython.locals(selected=bint, few=bint)
    cdef bint splits_whole(self, int choice) noexcept
    cpdef tuple into_terms(self, int choice)
    cpdef tuple at_fraction(self, int column)
    cpdef tuple at(self, int column, double point, double distance)
    @cython.locals(violation=ViolatedOperation, column=int)
    cpdef list spatial(self, list violated)
    cdef void charge_operands(self, int operation, double weight, list columns)
    cdef void charge(self, int column, double distance, double split_point, list columns)
    cpdef bint can_split(self, int column) except -1
    @cython.locals(branch=Branch, lower=double, upper=double)
    cpdef bint is_any_cramped(self, list splits, double share, double far) except -1
    cpdef double width(self, int position)
    @cython.locals(operator=Operator)
    cpdef double split_point(self, int position)
    @cython.locals(near=bint)
    cdef double point(self, int column) noexcept
    cdef double magnitude(self, double lower, double upper, double value) noexcept
    @cython.locals(column=int, best=int)
    cpdef tuple last_resort(self, list integers)
