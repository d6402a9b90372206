from gdpcli.exact.numbers cimport is_sharp
from gdpcli.lifting.forms cimport combine, constant, offset, plus, scaled, variable_part
from gdpcli.lifting.presolve.step cimport Step, direction, is_objective
from gdpcli.lifting.program cimport Argument, Operation, Row

cdef object ONE, UNIT, ZERO

cdef class Hyperbolas(Step):
    cpdef dict rewrite_row(self, dict form, Row row)
    cdef bint has_columns_of(self, dict form, Argument x, Argument y) except -1
