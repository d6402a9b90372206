cimport cython

cpdef list tokenize(str text)
@cython.locals(start=Py_ssize_t, end=Py_ssize_t)
cdef list _split(str text)
@cython.locals(first=Py_UCS4, c=Py_UCS4, end=Py_ssize_t)
cdef Py_ssize_t _end_of_common(str text, Py_ssize_t start) except -1
cdef Py_ssize_t _end_of_digits(str text, Py_ssize_t end) except -1
cdef Py_UCS4 _at(str text, Py_ssize_t index) except? 0
@cython.locals(plain=str, c=Py_UCS4, at=Py_ssize_t, depth=Py_ssize_t, is_operand_due=bint)
cpdef list summand_texts(str text)
cdef bint _is_in_exponent(str text, Py_ssize_t sign) except -1
