from gdpcli.model.graph cimport Graph
from gdpcli.reading.formulas.folding cimport Folder
from gdpcli.reading.formulas.indexing cimport Indexer
from gdpcli.reading.formulas.syntax cimport Syntax

cpdef is_logic(Syntax tree)

cdef class Propositions(Indexer):
    cdef readonly Graph graph
    cdef public object variables, warnings, purpose, grids, elements, _is_testing
    cdef public Folder folder
    cpdef anything(self, Syntax tree, bindings)
    cpdef algebra(self, Syntax tree, bindings)
    cpdef constant(self, Syntax tree, bindings, purpose)
    cpdef number(self, Syntax tree, bindings, purpose)
    cpdef condition(self, Syntax tree, bindings)
    cpdef test(self, Syntax tree, bindings)
    cpdef logic(self, Syntax tree, bindings)
    cpdef junction(self, op, Syntax tree, bindings, is_required)
    cpdef selection(self, Syntax tree, bindings)
    cpdef count(self, Syntax tree, bindings)
    cpdef atom(self, Syntax tree, bindings)
    cpdef proposition(self, value, Syntax tree)
    cpdef chain(self, Syntax tree, bindings, is_required)
    cpdef is_declared(self, Syntax tree, bindings)
    cpdef holds(self, Syntax link, left, right)
    cpdef side(self, value, Syntax tree)
    cpdef comparand(self, Syntax tree, bindings)
    cpdef is_connective(self, position)

cpdef numeric(value, Syntax tree)
