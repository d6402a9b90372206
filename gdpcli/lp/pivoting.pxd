cimport cython
from gdpcli.numerics.arithmetic cimport abs

cdef double SINGULAR, THRESHOLD, DROPPED
cdef int CANDIDATES, WAITING, DEPENDENT

cdef class Elimination:
    cdef int[::1] row_of, column_of, next_in_row, next_in_column
    cdef int[::1] first_in_row, row_count, row_step, rows_left
    cdef int[::1] first_in_column, column_count, column_step
    cdef int[::1] row_at, column_at, pivot_row, met, singles
    cdef double[::1] value, inverse
    cdef int entries, steps, waiting, single_count

    cdef void begin(self, int columns) noexcept
    cdef void take_step(self, int row, int column, double pivot) noexcept
    cdef void open_row(self, int row) noexcept
    cdef void reserve(self, int more)
    cdef void add(self, int row, int column, double value) noexcept
    cdef void run(self, int columns)
    cdef void note(self, int line, int count) noexcept
    @cython.locals(best=int, k=int)
    cdef int sparsest_row(self) noexcept
    cdef void pivot_in_column(self, int column)
    @cython.locals(best=int)
    cdef void pivot_in_row(self, int row)
    cdef void eliminate(self, int pivot)
    @cython.locals(length=int)
    cdef int retire(self, int row) noexcept
    cdef void subtract(self, int row, double factor, int length)
