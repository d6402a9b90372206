cimport cython
from gdpcli.exact.numbers cimport high, low
from gdpcli.exact.rationals cimport less, neg
from gdpcli.lifting.algebra cimport Algebra
from gdpcli.lifting.builder cimport Builder
from gdpcli.lifting.forms cimport Sum, combine, constant, is_constant, offset, plus, scaled
from gdpcli.lifting.program cimport Program
from gdpcli.model.graph cimport Graph
from gdpcli.operators.base cimport Operator

cdef object MINUS_ONE, ONE, UNIT, ZERO

cpdef lift(model, limits, basic_steps=*)
cpdef _value_within(model, formula, ends, point)

cdef class Lifter:
    cdef readonly object model, limits, logic, is_linear
    cdef readonly Builder builder
    cdef readonly Algebra algebra
    cdef Graph graph
    cdef dict forms, fixed_costs
    cdef list bases, factors
    cdef set cases
    cpdef Program program(self)
    cdef find_multiples(self)
    cpdef notice(self, form, relation)
    cdef dict scope(self, scope, indicator)
    cdef constraint(self, constraint)
    cdef tie(self, form, width)
    cdef indicator(self, term, parent)
    cpdef origin(self, column)
    cdef dict choice(self, list terms, parent)
    cdef dict cost(self, term, indicator)
    cdef bint varies(self, term) except -1
    cdef bint varying_costs(self, term) except -1
    cdef dict form(self, formula)
    cdef bint is_known(self, position) except -1
    cdef dict known(self, position)
    cdef list unknown_below(self, formula)
    cdef dict of_node(self, position)
    @cython.locals(k=Py_ssize_t)
    cdef dict total(self, operands)
    cdef dict apply(self, op, list operands)
    cdef dict largest(self, list operands)
