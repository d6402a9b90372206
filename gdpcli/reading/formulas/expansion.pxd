from gdpcli.reading.formulas.propositions cimport Propositions
from gdpcli.reading.formulas.syntax cimport Syntax

cdef class Expander(Propositions):
    cdef public object functions, _scalars, _names, _aggregates, _has_signs, _calls, _depth
    cpdef checkpoint(self, at)
    cpdef anything(self, Syntax tree, bindings)
    cpdef conditional(self, Syntax tree, bindings)
    cpdef reference(self, Syntax tree, bindings)
    cpdef bound(self, Syntax tree, value)
    cpdef unknown_yet(self, Syntax tree, what)
    cpdef algebra(self, Syntax tree, bindings)
    cpdef product(self, Syntax tree, bindings)
    cpdef call(self, Syntax tree, bindings)
    cpdef rounding(self, Syntax call, bindings)
    cpdef argument(self, Syntax tree, bindings)

cpdef _check_arity(Syntax call, arity)
cpdef _single(value, Syntax tree)
