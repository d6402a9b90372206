from gdpcli.exact.numbers cimport equals, is_whole, nearest
from gdpcli.exact.rationals cimport divided
from gdpcli.lifting.forms cimport has_ball
from gdpcli.lifting.program cimport Program, Row

cdef object ROOT, UNIT

cpdef tuple whole_bounds(lower, upper)
cpdef divided_by_gcd(dict form, lower, upper)
cdef _step(dict form)
cdef bint _is_wide_and_whole(Program program, dict form) except -1
