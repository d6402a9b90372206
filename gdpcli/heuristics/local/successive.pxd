cimport cython
from libc.math cimport sqrt
from gdpcli.bounding.box cimport Box
from gdpcli.lp.solver cimport LinearProgram
from gdpcli.lp.matrix cimport Matrix
from gdpcli.bounding.relaxation cimport OVER, UNDER
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, clamp, finite, inf
from gdpcli.operators.base cimport Operator

cdef double PENALTY, MET, NEAR, TRUSTED
cdef int MOST_STEPS, PATIENCE

@cython.final
cdef class Successive:
    cdef object bounder
    cdef Lifted lifted
    cdef Box box
    cdef Matrix matrix
    cdef LinearProgram lp
    cdef int[::1] needs, is_operand
    cdef double[::1] values, limit, last_move, size
    cdef double violation

    cdef void account(self)
    cdef bint is_selected(self, int scope) noexcept
    cdef bint takes_part(self, int operation) noexcept
    @cython.locals(value=double)
    cdef void begin(self, list start, double first_step)
    cdef bint solve(self) except -1
    cdef void build(self)
    cdef void declare(self, int column) noexcept
    cdef void add_terms(self, int row) noexcept
    cdef void finish(self, double lower, double upper, int number)
    @cython.locals(operator=Operator)
    cdef double at(self, int operation, double x, double y)
    cdef double inward(self, int column, double share) noexcept
    cdef void add_tangent(self, int operation)
    cdef double objective(self) noexcept
    cdef double slack(self) noexcept
    @cython.locals(at_limit=bint, held=int)
    cdef int move(self, double decay) noexcept
    cdef void measure(self, double trusted)
    cdef void rein_in(self, int column, double ratio) noexcept
