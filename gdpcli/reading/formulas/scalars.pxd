cimport cython
from gdpcli.reading.formulas.expansion cimport Expander
from gdpcli.reading.formulas.syntax cimport Parser, Syntax
from gdpcli.reading.nodes cimport Node

@cython.final
@cython.no_gc
cdef class Heading:
    cdef readonly object name, clauses
    cdef readonly Node node

@cython.final
cdef class Formulas:
    cdef readonly object findings, symbols
    cdef readonly Expander expander
    cdef dict _templates
    cpdef Heading heading(self, Node node, bint label=*)
    cpdef signature(self, Node node)
    cpdef instances(self, Heading heading, bindings)
    cdef _place_cautions(self, Node node)
    cpdef tuple parse(self, Node node, bint keep)
    cpdef expand(self, Node node, bindings, how)

cdef _mark(symbols, state)
cpdef _literal(Node node)
