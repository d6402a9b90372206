cimport cython
from gdpcli.exact.rationals cimport add, mul, neg
from gdpcli.lifting.algebra cimport Algebra
from gdpcli.lifting.builder cimport Builder
from gdpcli.lifting.forms cimport Sum, constant, variable_part
from gdpcli.lifting.program cimport Operation, Program, Row

cdef object ONE, ROOT, UNIT, ZERO

@cython.final
cdef class Workspace:
    cdef readonly Program old
    cdef readonly object lower, upper, findings
    cdef public object by_columns
    cdef public Py_ssize_t changed_rows
    cdef readonly Builder builder
    cdef readonly Algebra algebra
    cdef readonly list homes, columns, kept, uses, row_uses, images
    cdef readonly list[list[Row]] rows
    cdef readonly dict choices, coordinates, fixed, substitutes, transfers
    cdef readonly set operands
    cdef sort_by_home(self, list live)
    cdef count_uses(self)
    cpdef dict without_fixed(self, Row row)
    cpdef bint is_replaceable(self, index) except -1
    cpdef set shared_images(self, Row row)
    @cython.locals(image=dict, is_same=bint)
    cpdef dict image(self, dict form)

cdef class Step:
    cdef readonly Workspace work
    cpdef dict rewrite_operation(self, Operation operation, dict x, dict y)
    cpdef dict rewrite_sum(self, dict form)
    cpdef dict rewrite_row(self, dict form, Row row)

cpdef int direction(Row row) except -2
cpdef bint is_objective(Row row) except -1
