from gdpcli.reading.formulas.expansion cimport Expander
from gdpcli.reading.formulas.scalars cimport Formulas
from gdpcli.reading.formulas.syntax cimport Syntax
from gdpcli.reading.nodes cimport Node

cdef class Statements:
    cdef public Formulas formulas
    cdef public Expander expander
    cdef public object count
    cpdef _section(self, section, outer, title, prefix, how)
    cpdef _warn_of_swallowed_item(self, Node item)
    cpdef _counted(self, statement)
    cpdef _links(self, Syntax tree, bindings)
