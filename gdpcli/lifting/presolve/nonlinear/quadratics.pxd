cimport cython
from gdpcli.exact.numbers cimport ball, centre, nearest, radius
from gdpcli.lifting.algebra cimport Algebra
from gdpcli.lifting.forms cimport combine, plus
from gdpcli.lifting.presolve.step cimport Step, direction
from gdpcli.lifting.program cimport Argument, Row

cdef object ONE, UNIT, ZERO

cdef class Squares(Step):
    cpdef dict rewrite_row(self, dict form, Row row)

cpdef dict as_squares(Algebra algebra, dict form, sign)
@cython.locals(x=Argument, y=Argument)
cdef bint _has_squares_and_products(dict quadratic) except -1
cpdef tuple factors_of(Algebra algebra, column)
