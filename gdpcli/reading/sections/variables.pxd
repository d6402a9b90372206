cimport cython
from gdpcli.reading.formulas.scalars cimport Formulas, Heading
from gdpcli.reading.nodes cimport Node

cdef class Variables:
    cdef public Formulas formulas
    cdef list declared
    @cython.locals(node=Node)
    cpdef declare(self, Node document)
    cpdef define(self)
    cpdef add_boolean(self, symbol, key)
    cpdef _add(self, symbol, key, variable)
    @cython.locals(bounds=Node, start=Node)
    cpdef _variable(self, name, Node node, bindings)
    cpdef _bounds(self, Node node, bindings)
    cpdef _start(self, Node node, bindings)

cpdef _check_bounds(name, lower, upper, Node node)
