cimport cython
from libc.math cimport floor, sqrt
from gdpcli.bounding.cuts.integer.knapsack cimport Knapsack
from gdpcli.numerics.arithmetic cimport abs

cdef double AWAY, INSIDE
cdef int MOST_TRIED

@cython.locals(tried=int, last=double, halvings=int)
cdef bint round_knapsack(Knapsack knapsack) noexcept
@cython.locals(tried=int)
cdef double _complement(Knapsack knapsack, double divisor, double best) noexcept
cdef double _side(Knapsack knapsack, double divisor) noexcept
cdef inline double _rounded(double a, bint is_integer, double stretch) noexcept
@cython.locals(stretch=double, excess=double, square=double)
cdef double _depth(Knapsack knapsack, double divisor) noexcept
cdef void _write(Knapsack knapsack, double divisor) noexcept
