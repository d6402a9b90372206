cimport cython
from cpython.time cimport perf_counter
from gdpcli.exact.rationals cimport divided, less
from gdpcli.lifting.algebra cimport Algebra
from gdpcli.lifting.builder cimport Builder
from gdpcli.lifting.forms cimport constant, is_constant, offset, plus, scaled
from gdpcli.lifting.presolve.step cimport Step, Workspace
from gdpcli.lifting.presolve.steps cimport Steps
from gdpcli.lifting.program cimport Column, Operation, Program, Row

cdef object Ball, ROOT, UNIT

@cython.final
cdef class _Rebuilder:
    cdef Workspace work
    cdef Program old
    cdef Builder builder
    cdef Algebra algebra
    cdef Steps steps
    cdef object limits
    cdef double next_check
    cdef heed_limits(self)
    cdef scope(self, home)
    cdef free(self, index, Column column)
    cdef dict moved(self, Column column, coordinates)
    cdef dict unit_form(self, new)
    cdef substituted(self, index)
    cdef defined(self, index, Column column)
    cdef dict operation(self, Operation operation)
    cdef restrict(self, index, dict form)
    cdef dict shared(self, dict form, index)
    cdef dict rewritten(self, Row row)
    cdef dict sum(self, dict old)
