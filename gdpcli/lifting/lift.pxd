from gdpcli.lifting.algebra cimport Algebra
from gdpcli.lifting.builder cimport Builder

cpdef lift(model, limits, basic_steps=*)
cpdef _value_within(model, formula, ends, point)

cdef class Lifter:
    cdef public object model, limits, logic, forms, fixed_costs, cases, is_linear
    cdef public Builder builder
    cdef public Algebra algebra
    cpdef program(self)
    cpdef notice(self, form, relation)
    cpdef scope(self, scope, indicator)
    cpdef constraint(self, constraint)
    cpdef indicator(self, term, parent)
    cpdef origin(self, column)
    cpdef cost(self, term, indicator)
    cpdef varies(self, term)
    cpdef form(self, formula)
    cpdef apply(self, op, operands)
    cpdef largest(self, operands)
