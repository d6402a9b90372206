cimport cython
from gdpcli.reading.formulas.propositions cimport Propositions
from gdpcli.reading.formulas.syntax cimport Syntax

cdef class Expander(Propositions):
    cdef public object functions, _names, _aggregates, _calls, _depth
    cdef dict _scalars
    cdef bint _has_signs
    cpdef checkpoint(self, at)
    cpdef anything(self, Syntax tree, bindings)
    cpdef conditional(self, Syntax tree, bindings)
    cpdef reference(self, Syntax tree, bindings)
    cpdef bound(self, Syntax tree, value)
    cpdef unknown_yet(self, Syntax tree, what)
    cpdef algebra(self, Syntax tree, bindings)
    @cython.locals(each=Syntax, factors=list)
    cpdef product(self, Syntax tree, bindings)
    cpdef call(self, Syntax tree, bindings)
    cpdef rounding(self, Syntax call, bindings)
    cpdef argument(self, Syntax tree, bindings)

cpdef _check_arity(Syntax call, arity)
cpdef _single(value, Syntax tree)
