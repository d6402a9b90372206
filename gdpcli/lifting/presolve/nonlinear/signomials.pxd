from gdpcli.lifting.forms cimport combine, variable_part
from gdpcli.lifting.presolve.step cimport Step, Workspace, direction
from gdpcli.lifting.program cimport Argument, Operation, Program, Row
from gdpcli.operators.power cimport Power

cdef object Ball, ONE, UNIT, ZERO

cdef class Signomials(Step):
    cdef dict monomials, bounded
    cdef set logged
    cdef bint applies
    cpdef dict rewrite_operation(self, Operation operation, dict x, dict y)
    cpdef dict rewrite_row(self, dict form, Row row)
    cdef dict rewrite(self, dict form, sign)
    cdef bint may_gain(self, index) except -1
