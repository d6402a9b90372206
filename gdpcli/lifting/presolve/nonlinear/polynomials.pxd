cimport cython
from gdpcli.exact.numbers cimport is_sharp, nearest
from gdpcli.exact.rationals cimport add, mul
from gdpcli.lifting.algebra cimport Algebra
from gdpcli.lifting.forms cimport combine
from gdpcli.lifting.presolve.step cimport Step, Workspace
from gdpcli.lifting.program cimport Argument, Column, Operation
from gdpcli.operators.power cimport Power

cdef object ONE, UNIT, ZERO

@cython.final
cdef class Polynomials:
    cdef Algebra algebra
    cdef list bases, coefficients
    cpdef dict gather(self, dict form)
    cdef dict whole(self, base, dict terms)
    cdef list total(self, dict terms)
    cdef tuple expand(self, Column column)
    cdef tuple multiplied(self, base, list[Argument] factors)

cdef class Gathering(Step):
    cdef Polynomials polynomials
    cpdef dict rewrite_sum(self, dict form)
