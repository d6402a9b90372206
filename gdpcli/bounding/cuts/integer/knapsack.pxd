cimport cython
from gdpcli.bounding.cuts.integer.aggregate cimport Aggregate, raised
from gdpcli.bounding.cuts.integer.variables cimport Variables
from gdpcli.numerics.arithmetic cimport abs, finite, inf, up

cdef double TRIFLE

@cython.final
cdef class Knapsack:
    cdef Variables variables
    cdef int[::1] variable, side, is_integer
    cdef double[::1] weight, value, span, cut
    cdef int length
    cdef readonly long long work
    cdef double capacity, limit

    cdef bint load(self, Aggregate aggregate, bint from_below) noexcept
    cdef int side_of(self, int j, bint from_below) noexcept
    @cython.locals(step=double, weight=double, span=double)
    cdef void add(self, int j, int side, double a, double blur) noexcept
    cdef void widen(self, double amount) noexcept
    cdef void complement(self, int k) noexcept
    cdef void write_cut(self, Aggregate aggregate) noexcept
    cdef bint is_cut_violated(self) noexcept
