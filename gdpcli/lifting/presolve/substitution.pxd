from gdpcli.exact.numbers cimport is_whole, may_be_zero, nearest
from gdpcli.exact.rationals cimport div, neg
from gdpcli.lifting.forms cimport constant, offset, variable_part
from gdpcli.lifting.presolve.step cimport Step, Workspace, direction
from gdpcli.lifting.program cimport Row

cdef object ROOT

cdef class Substitution(Step):
    cdef dict epigraph_columns(self, Row row)
    cdef solvable(self, index, dict form, side, uses, is_operand)
