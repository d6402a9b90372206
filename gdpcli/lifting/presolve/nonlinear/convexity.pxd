from gdpcli.exact.numbers cimport ball, high, is_sharp, low
from gdpcli.lifting.forms cimport combine, constant, is_constant, offset, plus, scaled, variable_part
from gdpcli.lifting.presolve.nonlinear.quadratics cimport factors_of
from gdpcli.lifting.presolve.step cimport Step, direction, is_objective
from gdpcli.lifting.program cimport Argument, Operation, Row
from gdpcli.operators.base cimport Operator

cdef object Ball, ONE, UNIT, ZERO

cdef class Convexity(Step):
    cpdef dict rewrite_operation(self, Operation operation, dict x, dict y)
    cpdef dict rewrite_row(self, dict form, Row row)
