cimport cython
from libc.math cimport sqrt
from gdpcli.bounding.cuts.integer.aggregate cimport Aggregate
from gdpcli.bounding.cuts.integer.knapsack cimport Knapsack
from gdpcli.bounding.cuts.integer.variables cimport Variables
from gdpcli.lp.matrix cimport Matrix
from gdpcli.numerics.arithmetic cimport abs, inf

cdef double LEAK

@cython.final
cdef class Paths:
    cdef Knapsack knapsack
    cdef Variables variables
    cdef int[::1] inflows, side, switch, switch_side
    cdef double[::1] largest, covered, flow, switched
    cdef int length
    cdef double demand

    cdef void begin(self) noexcept
    cdef void add_stage(self) noexcept
    cdef void add_inflow(self, int k, int j) noexcept
    @cython.locals(variables=Variables, matrix=Matrix, y=int, side=int)
    cdef void find_switch(self, int j) noexcept
    @cython.locals(variables=Variables, matrix=Matrix, row=int, y=int, a=double, b=double)
    cdef double leak(self, int j) noexcept
    cdef double charge(self, int j) noexcept
    @cython.locals(excess=double, square=double)
    cdef double depth(self) noexcept
    cdef void write_cut(self, Aggregate aggregate) noexcept
