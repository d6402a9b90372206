cimport cython
from libc.math cimport floor, log
from gdpcli.bounding.box cimport Box
from gdpcli.heuristics.local.incremental cimport Incremental
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, clamp, finite, inf

cdef int LONGEST_MOVE, PERIOD
cdef double COLD, COOLING, MET

@cython.final
cdef class Annealing:
    cdef object bounder
    cdef Box box
    cdef Lifted lifted
    cdef Incremental point
    cdef int[::1] columns, moved_at
    cdef double[::1] best
    cdef int moves
    cdef long long seed
    cdef double least, price
    cdef double uniform(self) noexcept
    @cython.locals(count=int)
    cdef double typical_change(self)
    cdef void walk(self, double temperature)
    @cython.locals(is_up=bint)
    cdef bint propose(self) except -1
    cdef bint step(self, int column, double stride) except -1
    @cython.locals(chosen=int, count=int)
    cdef bint mend(self, int row) except -1
