cimport cython
from gdpcli.exact.numbers cimport nearest
from gdpcli.lifting.program cimport Column, Operation, Program

cdef object ONE, UNIT, ZERO

cpdef unit_of_coefficients(dict form)
cpdef bint is_far(double lower, double upper) except -1
@cython.locals(least=double, most=double, reach=double)
cpdef dict new_coordinates(Program program, lower, upper)
