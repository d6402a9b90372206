cimport cython
from gdpcli.numerics.arithmetic cimport abs, down, inf, is_short, up
from gdpcli.operators.base cimport Cell

@cython.final
cdef class Lifted:
    cdef readonly object program
    cdef readonly list live, implied, multiples, operators
    cdef readonly int columns, entries, rows, operations, scopes, choices
    cdef readonly double offset
    cdef readonly int[::1] indicator, parent, scope_end, choice_of, scope_of_indicator
    cdef readonly int[::1] choice_parent, term_start, terms
    cdef readonly int[::1] row_start, row_column, row_scope, first_row, is_implied
    cdef readonly double[::1] row_value, row_lower, row_upper, row_error
    cdef readonly int[::1] result, operation_scope, first_operation, operand
    cdef readonly double[::1] scale, shift, shift_error, floor, ceiling
    cdef readonly int[::1] support_start, support, first_slot, slot_end, owner, column_of, integer
    cdef readonly int[::1] watcher_start, watchers, definition

    cpdef int entry(self, int column, int scope) noexcept
    cdef bint inside(self, int inner, int outer) noexcept
    cdef void set_argument(self, Cell cell, int position, double lower, double upper) noexcept
    cdef (double, double) operand_bounds(self, int position, double lower, double upper) noexcept
    cdef double estimator_limit(self, Cell cell, int operation) noexcept
    cdef double total(self, double[::1] values, int first, int last) noexcept
    cdef double argument(self, int position, double value) noexcept
