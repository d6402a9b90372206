cimport cython
from gdpcli.bounding.relaxation cimport CUT_DEPTH, OVER, UNDER
from gdpcli.bounding.solution cimport Solution
from gdpcli.operators.base cimport Operator

@cython.locals(operator=Operator, found=int)
cpdef int separate(Solution solution)
