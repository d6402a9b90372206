from gdpcli.exact.numbers cimport exceeds
from gdpcli.lifting.forms cimport constant, multiple, plus, variable_part
from gdpcli.lifting.presolve.step cimport Step, Workspace, is_objective
from gdpcli.lifting.program cimport Row

cdef object ROOT

cdef class Redundancy(Step):
    cdef object scope
    cdef dict equations
    cpdef dict rewrite_row(self, dict form, Row row)
    cdef bint is_repeated(self, dict form, side) except -1
