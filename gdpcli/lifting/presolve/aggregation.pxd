from gdpcli.exact.rationals cimport div
from gdpcli.lifting.forms cimport combine, constant, has_ball, offset, plus, scaled, variable_part
from gdpcli.lifting.presolve.step cimport Step, Workspace
from gdpcli.lifting.program cimport Program, Row

cdef object MINUS_ONE, ROOT, UNIT

cdef class Aggregation(Step):
    cdef dict merged
    cdef dict equation(self, Row row)
    cdef merge_all(self, list equations)
    cdef merge(self, dict form)
    cdef dict resolved(self, dict form)
    cdef dict representative(self, index)

cdef tuple _rest(dict form, list order, index)
