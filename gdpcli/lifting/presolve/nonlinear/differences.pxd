from gdpcli.lifting.algebra cimport Algebra
from gdpcli.lifting.forms cimport constant, offset, plus, scaled, variable_part
from gdpcli.lifting.presolve.step cimport Step, is_objective
from gdpcli.lifting.program cimport Operation, Row
from gdpcli.operators.base cimport Cell, Operator

cdef object UNIT, ZERO

cdef class Differences(Step):
    cpdef dict rewrite_row(self, dict form, Row row)
