cimport cython
from cpython.time cimport perf_counter
from gdpcli.lifting.presolve.step cimport Step, Workspace
from gdpcli.lifting.program cimport Column, Operation, Row

@cython.final
cdef class _Counted:
    cdef Step step
    cdef object technique
    cdef double seconds
    cdef Py_ssize_t successes

@cython.final
cdef class Steps:
    cdef list[_Counted] steps, for_operations, for_choices, for_sums, for_rows, for_linear_sums, for_linear_rows
    cdef list[Column] columns
    cdef bint is_linear(self, dict form) except -1
    cdef dict rewrite_operation(self, Operation operation, dict x, dict y)
    cdef list enter_choice(self, choice)
    @cython.locals(each=_Counted)
    cdef dict rewrite_sum(self, dict form)
    @cython.locals(each=_Counted)
    cdef dict rewrite_row(self, dict form, Row row)
