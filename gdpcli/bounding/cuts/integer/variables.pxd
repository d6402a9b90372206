cimport cython
from libc.math cimport ceil, floor
from gdpcli.lp.matrix cimport Matrix
from gdpcli.numerics.arithmetic cimport abs, down, inf, is_short, power_of_two, up

cdef double FRACTIONAL, MOST_MULTIPLE
cdef int LONGEST_BOUND

@cython.final
cdef class Variables:
    cdef readonly Matrix matrix
    cdef readonly int columns, count
    cdef double[::1] lower, upper, value, step, room
    cdef int[::1] is_bound, is_fractional, bound_row

    cdef void read(self) noexcept
    cdef void read_column(self, int j) noexcept
    cdef void make_integer(self, int j, double step) noexcept
    @cython.locals(reals=int, last_real=int, error=double, lower=double, upper=double)
    cdef void read_row(self, int row) noexcept
    @cython.locals(step=double, largest=double)
    cdef double step_of(self, int row) noexcept
    @cython.locals(is_upper=int)
    cdef void read_bound(self, int row, int column, double a) noexcept
    cdef double distance(self, int j) noexcept
