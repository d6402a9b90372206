cimport cython
from gdpcli.reading.formulas.expansion cimport Expander
from gdpcli.reading.formulas.scalars cimport Formulas, Heading
from gdpcli.reading.formulas.syntax cimport Syntax
from gdpcli.reading.nodes cimport Node

cdef object _ABOVE_ALL, _BELOW_ALL

@cython.final
cdef class Statements:
    cdef Formulas formulas
    cdef Expander expander
    cdef long long count
    cpdef scope(self, Node constraints, Node logic, bindings, prefix)
    @cython.locals(node=Node)
    cdef list _section(self, Node section, outer, prefix, title, how)
    cdef _warn_of_swallowed_item(self, Node item)
    cdef _turns(self, Syntax tree, bindings)
    cdef _counted(self, statement)
    cdef _constraint(self, Syntax tree, bindings)
    @cython.locals(link=Syntax)
    cdef list _links(self, Syntax tree, bindings)
    cdef tuple _link(self, Syntax link, left, right)
