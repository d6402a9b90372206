cimport cython
from libc.math cimport sqrt
from gdpcli.bounding.box cimport Box
from gdpcli.heuristics.local.quasi_newton cimport Objective, QuasiNewton
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, clamp, finite, inf
from gdpcli.operators.base cimport Cell, Operator

cdef int MOST_ROUNDS, MOST_STEPS
cdef double FIRST_PENALTY, LAST_PENALTY, MET

cdef class Lagrangian(Objective):
    cdef object bounder
    cdef Lifted lifted
    cdef Box box
    cdef Cell cell
    cdef double[::1] values, adjoint, size, slope, multiplier, force, scale
    cdef int[::1] is_guarded, free, defined, enforced
    cdef double penalty, violation
    cdef void minimise(self, QuasiNewton method, double tolerance)
    cdef double objective(self) noexcept
    @cython.locals(operator=Operator, position=int)
    cdef void evaluate(self)
    @cython.locals(is_within=bint, is_flat=bint)
    cdef void keep_slope(self, int position, double slope) noexcept
    cdef double argument(self, int position) noexcept
    cdef double row_size(self, int first, int last) noexcept
    @cython.locals(position=int)
    cdef void find_sizes(self) noexcept
    cdef double penalise(self, int constraint, double value, double lower, double upper) noexcept
    cdef double value(self, double[::1] x)
    cdef void spread(self, int first, int last, double weight) noexcept
    @cython.locals(k=int, position=int)
    cdef void gradient(self, double[::1] slopes) noexcept
