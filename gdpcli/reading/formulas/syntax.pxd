cimport cython

cdef dict _BINDING, _INVERSES, _RUNS
cdef frozenset KEYWORDS
cdef object END, inf, literal, tokenize
cdef int _IFF, _IMPLIES, _OR, _XOR, _AND, _NOT, _COMPARE, _RANGE, _SUM, _PRODUCT, _SIGN, _POWER

@cython.final
@cython.no_gc
@cython.freelist(64)
cdef class Syntax:
    cdef public object op, at, text, number
    cdef public tuple operands
    cpdef height(self)

@cython.final
cdef class Parser:
    cdef readonly list tokens
    cdef Py_ssize_t at, deepest
    cpdef Syntax formula(self)
    cpdef Syntax heading(self)
    cpdef Syntax signature(self)
    cdef Syntax finished(self, Syntax tree)
    cdef Syntax item(self, int depth)
    cdef Syntax conditional(self, int depth)
    @cython.locals(binding=int)
    cdef Syntax expression(self, int floor, int depth)
    cdef int binding(self) except -1
    cdef Syntax run(self, Syntax first, int binding, int depth)
    cdef Syntax pair(self, Syntax left, int binding, int depth)
    cdef Syntax comparison(self, Syntax first, int depth)
    @cython.locals(token=str)
    cdef Syntax operand(self, int depth)
    cdef Syntax bracketed(self, tuple items, at)
    cdef Syntax domain(self, int depth)
    cdef Syntax rarer_operand(self, token, at, int depth)
    cdef Syntax application(self, name, at, int depth)
    cdef tuple items(self, closing, int depth)
    cdef tuple clauses(self, int depth)
    cdef Syntax loop(self, int depth)
    cdef loop_follows_comma(self)
    cdef Syntax name(self)
    @cython.locals(found=bint)
    cdef bint take(self, str token) except -1
    cdef close(self, closing, opening)
    cdef too_deep(self)
