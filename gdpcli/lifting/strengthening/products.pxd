cimport cython
from gdpcli.exact.numbers cimport ball, centre, is_sharp, radius
from gdpcli.exact.rationals cimport div, mul, neg
from gdpcli.lifting.forms cimport combine, has_ball, plus
from gdpcli.lifting.program cimport Argument, Column, Operation, Program, Row

cdef object ONE, ROOT, UNIT, ZERO

cdef bint _is_sharp(dict form) except -1
cdef Row _equation(dict form, scope)

@cython.final
cdef class _Table:
    cdef Program program
    cdef dict partners
    cdef list links
    cdef set regrouped
    cdef enter(self, Argument x, Argument y, dict product, scope)
    cdef lookup(self, x, y, scope)
    cdef bint within(self, inner, outer) except -1
    cdef list multipliers(self, dict form)
    cdef dict scopes(self, Row row, multiplier)
