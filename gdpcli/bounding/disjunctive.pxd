cimport cython
from gdpcli.bounding.box cimport Box
from gdpcli.lp.matrix cimport Matrix
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, clamp, finite, inf

cdef int OFF, ON, OPEN, MANY_TERMS

cdef class Disjunctive:
    cdef public object origin
    cdef readonly Box box
    cdef readonly Lifted lifted
    cdef readonly Matrix matrix
    cdef readonly int[::1] wants_hull, state
    cdef int[::1] taken, hull, sole, staged_column
    cdef double[::1] lower, upper, staged_value
    cdef int staged

    cpdef void survey(self)
    cdef bint is_passed_over(self, int scope) noexcept
    cdef void survey_scopes(self) noexcept
    cdef void declare(self, int entry) noexcept
    @cython.final
    cdef inline (double, double) bounds_in_box(self, int entry) noexcept
    @cython.final
    cdef void set_bounds(self, int entry, double lower, double upper) noexcept
    cdef int entry(self, int column, int scope) noexcept
    cdef bint is_fixed(self, int entry) noexcept
    cdef bint find_sole(self, int choice, int position) noexcept
    cdef void stage(self, int column, double a) noexcept
    cdef bint write(self, int scope, int sign, double limit) noexcept
    cdef void copy(self, int column, int scope, double a) noexcept
    cdef bint big_m(self, int scope, int sign) noexcept
    cdef bint add_other_terms(self, int scope, int sign) noexcept
    cdef double most(self, int term, int unselected, int sign) noexcept
    cpdef double weight(self, int scope) except? -1
    cdef double value(self, int column, int scope) except? -1
