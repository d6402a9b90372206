cdef class Syntax:
    cdef public object op, at, operands, text, number
    cpdef height(self)

cdef class Parser:
    cdef public list tokens
    cdef public object at
    cpdef formula(self)
    cpdef heading(self)
    cpdef signature(self)
    cpdef finished(self, Syntax tree)
    cpdef item(self, depth)
    cpdef conditional(self, depth)
    cpdef expression(self, floor, depth)
    cpdef run(self, Syntax first, binding, depth)
    cpdef pair(self, Syntax left, binding, depth)
    cpdef comparison(self, Syntax first, depth)
    cpdef operand(self, depth)
    cpdef rarer_operand(self, token, at, depth)
    cpdef application(self, name, at, depth)
    cpdef items(self, closing, depth)
    cpdef clauses(self, depth)
    cpdef loop(self, depth)
    cpdef loop_follows_comma(self)
    cpdef name(self)
    cpdef take(self, token)
    cpdef close(self, closing, opening)
    cpdef too_deep(self)
