cimport cython
from gdpcli.reading.document.bare_scalars cimport BareScalars
from gdpcli.reading.nodes cimport Node

cdef Py_ssize_t _DEEPEST, _LONGEST_KEY

@cython.final
cdef class _Parser:
    cdef object source, limits
    cdef str text
    cdef BareScalars scalars
    cdef Py_ssize_t at, line, line_start, indent, values, most_values
    cdef Node document(self)
    cdef Node block(self, int depth)
    cdef Node block_value(self, Py_ssize_t indent, int depth)
    cdef Node rest_of_line(self, int depth)
    @cython.locals(is_open=bint)
    cdef Node value(self, bint bracketed, int depth)
    cdef Node key(self, bint bracketed)
    @cython.locals(c=Py_UCS4, first=Py_UCS4, start=Py_ssize_t, end=Py_ssize_t)
    cdef Node scalar(self, bint bracketed)
    cdef Node node(self, value, int depth)
    cdef skip_to_content(self)
    cdef bint is_at_dash(self) except -1
    cdef Py_UCS4 next_visible(self) except? 0
    cdef inline Py_UCS4 peek(self, int ahead) except? 0

cdef int _require(bint holds) except -1
cdef _append(Node node, Node item)
cdef _enter(Node node, Node key, Node value)
