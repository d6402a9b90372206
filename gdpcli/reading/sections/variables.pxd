from gdpcli.reading.formulas.scalars cimport Formulas
from gdpcli.reading.nodes cimport Node

cdef class Variables:
    cdef public Formulas formulas
    cdef public object declared
    cpdef declare(self, Node document)
    cpdef define(self)
    cpdef add_boolean(self, symbol, key)
    cpdef _add(self, symbol, key, variable)
    cpdef _variable(self, name, Node node, bindings)
    cpdef _bounds(self, Node node, bindings)
    cpdef _start(self, Node node, bindings)

cpdef _check_bounds(name, lower, upper, Node node)
