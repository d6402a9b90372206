from gdpcli.reading.formulas.expansion cimport Expander
from gdpcli.reading.nodes cimport Node

cdef class Formulas:
    cdef public object findings, symbols, _templates
    cdef public Expander expander
    cpdef signature(self, Node node)
    cpdef instances(self, heading, bindings)
    cpdef expand(self, Node node, bindings, how)

cpdef _literal(Node node)
