cimport cython
from gdpcli.exact.numbers cimport is_sharp
from gdpcli.exact.rationals cimport div
from gdpcli.lifting.forms cimport combine
from gdpcli.lifting.presolve.step cimport Step
from gdpcli.lifting.program cimport Argument, Column, Operation, Program

cdef object ONE, UNIT

@cython.locals(each=Operation)
cdef _count_curves(Program program)

@cython.final
cdef class _Gatherer:
    cdef Program program
    cdef list[Column] columns
    cdef list base, forms
    cdef object users, entries, failures
    @cython.locals(program=Program, form=dict)
    cdef find_uses(self, list defined)
    cdef take_in(self, index)
    cdef list groups(self)
    cdef list inner_columns(self, dict group)
    cdef bint is_suited(self, dict group, list inner) except -1
