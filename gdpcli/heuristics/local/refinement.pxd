cimport cython
from libc.math cimport floor
from gdpcli.lp.solver cimport LinearProgram
from gdpcli.lp.matrix cimport Matrix
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, clamp, finite, inf
from gdpcli.operators.base cimport Operator

cdef double NOISE, PRINTED_NOISE, FARTHEST, LONGEST
cdef int MOST_STEPS, LONGEST_GRADIENT

@cython.final
cdef class Refiner:
    cdef Lifted lifted
    cdef object effort, highs
    cdef Matrix matrix
    cdef LinearProgram lp
    cdef readonly double[::1] values
    cdef double[::1] size, kept, slope
    cdef list gradients
    cdef dict targets
    cdef double noise, farthest
    cdef readonly double violation
    cdef readonly int steps
    cdef readonly bint is_blunt

    cpdef bint refine(self) except -1
    @cython.locals(operation=int)
    cpdef list nearly_closed(self, list strict, double share)
    @cython.locals(operation=int)
    cpdef bint push(self, list strict, double share) except -1
    cdef double argument_size(self, int position) noexcept
    cpdef bint is_at_pole(self) except -1
    @cython.locals(may_be_zero=bint)
    cdef bint is_noise(self, int position) noexcept
    cdef bint improve(self) except -1
    cpdef double debt(self)
    cpdef double objective(self) noexcept
    cdef bint is_selected(self, int scope) noexcept
    @cython.locals(is_sum=bint)
    cdef bint is_enforced(self, int row) noexcept
    cdef double total_size(self, int first, int last) noexcept
    @cython.locals(operation=int, target=double)
    cdef void measure(self)
    cdef double movable_size(self, int first, int last) noexcept
    cdef void compare(self, double value, double lower, double upper, double size, double error) noexcept
    cdef void evaluate(self, int column)
    @cython.locals(operator=Operator, z=double, half=int)
    cdef void linearise(self, int operation)
    cdef double argument(self, int position) noexcept
    cdef bint step(self) except -1
    @cython.locals(is_bounded=bint, operation=int, target=double)
    cdef void build(self)
    cdef void declare(self, int column) noexcept
    @cython.locals(total=dict)
    cdef dict gradient(self, int column)
    @cython.locals(gradient=dict, slope=double)
    cdef void accumulate(self, dict total, int column, double a)
    @cython.locals(gradient=dict, free=int, slope=double)
    cdef void add(self, int column, double a)
    cdef void add_row(self, int row)
    cdef void give_entries(self, int column)
    cdef void aim(self, double lower, double upper, double give, int number)
    cdef void finish(self, double lower, double upper, int number)
