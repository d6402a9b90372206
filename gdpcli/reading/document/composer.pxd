cimport cython
from gdpcli.reading.document.bare_scalars cimport BareScalars
from gdpcli.reading.nodes cimport Node

cdef object MappingEndEvent, MappingStartEvent, ScalarEvent, SequenceEndEvent, SequenceStartEvent

cpdef parse_document(source, findings, limits)

@cython.final
cdef class _Open:
    cdef Node key, cut, node
    cdef object anchor
    cdef bint bracketed
    cdef long long values, characters, deepest

@cython.final
cdef class _Composer:
    cdef object source, findings, limits
    cdef dict anchors
    cdef BareScalars scalars
    cdef long long values, characters, most_values, most_depth
    cdef list[_Open] open
    cdef compose(self)
    cdef scalar(self, event)
    cdef begin(self, event, container)
    @cython.locals(done=_Open)
    cdef end(self)
    cdef reach(self, long long depth, Node node)
    cdef attach(self, Node node)
    cdef check_tag(self, tag, Node node)
    cdef Node node_at(self, event, value)

cdef Node _as_key(Node node)
cdef _is_unclosed(key)
cdef Node _rejoined(Node start, Node rest)
cdef _merge(Node node)
