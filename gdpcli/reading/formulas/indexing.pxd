from gdpcli.reading.formulas.syntax cimport Syntax

cdef class Indexer:
    cdef public object limits, member_names, spellings, cautions, ordering, _last_range, _filters
    cdef public dict symbols
    cdef public long long _steps, _next_check
    cpdef constant(self, Syntax tree, bindings, purpose)
    cpdef condition(self, Syntax tree, bindings)
    cpdef is_built_in(self, Syntax call)
    cpdef branch(self, Syntax tree, bindings)
    cpdef spend(self, long long steps, at)
    cpdef checkpoint(self, at)
    cpdef symbol(self, Syntax tree, bindings)
    cpdef key(self, subscripts, bindings)
    cpdef subscript(self, Syntax tree, bindings)
    cpdef position(self, Syntax call, bindings)
    cpdef members(self, Syntax tree, bindings)
    cpdef contains(self, Syntax tree, bindings, member)
    cpdef range(self, Syntax tree, bindings)
    cpdef comprehension(self, Syntax tree, bindings)
    cpdef loop_domain(self, Syntax domain, bindings)
    cpdef add_listed(self, members)

cpdef _too_many_turns(most, at)
cpdef _too_much_work(at)
