cimport cython
from gdpcli.exact.numbers cimport above, below, nearest, radius
from gdpcli.exact.rationals cimport add
from gdpcli.lifting.program cimport Argument, Program, Row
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

    @cython.locals(numbers=int[::1])
    cdef int[::1] add_rows(self, list[Row] rows)
    cdef set_row(self, int number, Row row)
    @cython.locals(scopes=int[::1], numbers=int[::1], count=int)
    cdef add_operations(self, Program program)
    cdef set_operand(self, int position, Argument x)
    cdef add_definitions(self, Program program, list sums, int[::1] rows)
    cdef list supports(self, Program program)
    cdef use(self, int owner, int column, int scope, list used)
    @cython.locals(j=int)
    cdef add_slots(self, Program program)
    cdef void watch_all(self, bint places) noexcept
    cdef void watch(self, int column, int constraint, bint places) noexcept

    cpdef int entry(self, int column, int scope) noexcept
    cdef bint inside(self, int inner, int outer) noexcept
    cdef void set_argument(self, Cell cell, int position, double lower, double upper) noexcept
    cdef (double, double) operand_bounds(self, int position, double lower, double upper) noexcept
    cdef double estimator_limit(self, Cell cell, int operation) noexcept
    cdef double total(self, double[::1] values, int first, int last) noexcept
    cdef double argument(self, int position, double value) noexcept

cpdef double coefficient(a) except? -1
cdef double _error(x) except? -1
cdef double _error_of_sides(Row row) except? -1
cdef dict _sums(Program program, list live)
@cython.locals(starts=int[::1], places=int[::1])
cdef tuple _sorted_by(int[::1] scopes, int count)
cdef void _accumulate(int[::1] counts) noexcept
