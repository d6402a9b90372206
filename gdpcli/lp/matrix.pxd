cimport cython
from libc.math cimport sqrt
from gdpcli.numerics.arithmetic cimport abs, down, finite, inf, is_short, power_of_two, up

cdef int AT_LOWER, BASIC, AT_UPPER
cdef double NEGLIGIBLE

@cython.final
cdef class Matrix:
    cdef readonly int entries, columns, rows
    cdef readonly double[::1] low, high, unit, point
    cdef readonly int[::1] whole, position, entry_at
    cdef readonly bytearray basis
    cdef unsigned char[::1] status
    cdef readonly double[::1] cost, column_lower, column_upper, row_lower, row_upper, row_error, value
    cdef readonly int[::1] start, index, row_key, row_status
    cdef readonly double offset, cost_unit
    cdef int length
    cdef long long version
    cdef readonly bint is_refined
    cdef int[::1] row_of_key, replaced
    cdef double[::1] pending
    cdef int[::1] marked, touched
    cdef double error
    cdef readonly double factor

    cdef void reserve(self, int rows, int nonzeros)
    cdef void clear(self) noexcept
    cdef void declare(self, int entry, double low, double high, bint whole) noexcept
    cdef void truncate(self, int rows) noexcept
    cdef double unit_for(self, double low, double high, bint whole) noexcept
    cdef void set_bounds(self, int entry, double low, double high) noexcept
    cdef bint is_needed(self, int entry) noexcept
    cdef bint repeats(self, int row, int earlier) noexcept
    cdef void add(self, int entry, double a) noexcept
    @cython.locals(after=double, is_exact=bint)
    cdef void merge(self, int entry, double a) noexcept
    cdef void discard(self) noexcept
    cdef double evaluate(self) noexcept
    cdef double violation(self) noexcept
    cdef bint finish(self, double lower, double upper, int key, int status) except -1
    cdef double fold_fixed(self) noexcept
    cdef bint is_fixed(self, int entry) noexcept
    cdef (double, double, double) activity(self) noexcept
    cdef double strengthen(self, double side, double surplus, double size) noexcept
    cdef bint append(self, double lower, double upper, int key, int status) except -1
    cdef int column(self, int entry) noexcept
    cdef void finish_objective(self, double offset) noexcept
