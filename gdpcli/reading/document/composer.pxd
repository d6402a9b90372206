from gdpcli.reading.nodes cimport Node

cpdef parse_document(source, findings, limits)
cpdef _typed(text)

cdef class _Open:
    cdef public object key, cut, node, anchor, bracketed, values, characters, deepest

cdef class _Composer:
    cdef public object source, findings, limits, anchors, values, characters
    cdef public list open
    cpdef compose(self)
    cpdef reach(self, depth, Node node)
    cpdef attach(self, Node node)
    cpdef check_tag(self, tag, Node node)
    cpdef node_at(self, event, value)

cpdef _is_unclosed(key)
cpdef _rejoined(Node start, Node rest)
cpdef _merge(Node node)
