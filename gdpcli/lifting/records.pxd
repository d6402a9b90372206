cdef class Record:
    cdef tuple values(self)

cdef tuple _values(Record record)
