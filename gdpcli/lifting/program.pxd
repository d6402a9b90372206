cimport cython
from gdpcli.exact.numbers cimport (
    above, below, equals, exceeds, high, larger, low, may_be_zero, nearest, smaller
)
from gdpcli.exact.rationals cimport add, mul
from gdpcli.lifting.records cimport Record
from gdpcli.operators.base cimport Cell, Operator
from gdpcli.operators.power cimport Power

cdef object ONE, UNIT, ZERO

cdef object _NO_FLOOR, _NO_CEILING

cdef class Argument(Record):
    cdef readonly object column, scale, shift
    cdef tuple values(self)
    cpdef dict form(self)
    cpdef at(self, values)

cdef class Operation(Record):
    cdef readonly Operator operator
    cdef readonly Argument x, y
    cdef tuple values(self)

@cython.final
cdef class Column:
    cdef public object start, floor, ceiling, scope, source, definition, origin
    cdef public double lower, upper
    cdef public bint integer
    cpdef confine(self, floor, ceiling)
    cpdef bint is_confined(self) except -1
    cpdef least(self)
    cpdef most(self)
    cpdef Operation operation(self)
    cpdef operands(self)

cdef class Row(Record):
    cdef readonly dict form
    cdef readonly object lower, upper, scope, error, source
    cdef tuple values(self)
    cpdef bint is_equation(self) except -1

@cython.final
cdef class Program:
    cdef public list[Column] columns
    cdef public list[Row] rows
    cdef public list scopes, choices, variables
    cdef public dict objective
    cpdef tuple interval(self, dict form)
    cpdef tuple exact_interval(self, dict form, bint derived=*)
    cpdef Cell cell(self, Operation operation)
    cpdef tuple reach(self, Argument x)
    cpdef list live(self)
    cpdef bint restricts(self, Column column) except -1
    cpdef bint is_total(self, Operation operation) except -1
