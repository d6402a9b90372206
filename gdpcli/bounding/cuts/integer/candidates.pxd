cimport cython
from libc.math cimport sqrt
from gdpcli.bounding.cuts.integer.aggregate cimport Aggregate
from gdpcli.bounding.cuts.integer.variables cimport Variables
from gdpcli.bounding.relaxation cimport Cut
from gdpcli.numerics.arithmetic cimport abs, finite, inf

cdef double WIDEST, SHALLOWEST, PARALLEL
cdef int LEAST_LENGTH, COLUMNS_FOR_EACH_ENTRY

@cython.final
cdef class Candidates:
    cdef Variables variables
    cdef public str kind
    cdef list ranked
    cdef int longest
    cdef int[::1] start, index, latest, earlier, owner, met
    cdef double[::1] value, product

    @cython.locals(number=int, end=int, activity=double, square=double)
    cdef bint offer(self, Aggregate cut) except -1
    cdef void write_in_columns(self, Aggregate cut) noexcept
    @cython.locals(lower=double, upper=double, blur=double)
    cdef void sharpen(self, Aggregate cut, int j) noexcept
    @cython.locals(a=double, lower=double, upper=double, best=double, other=double)
    cdef double tidied(self, Aggregate cut, int j, double least) noexcept
    cdef void reserve(self, int cuts, int entries)
    @cython.locals(number=int, limit=double, length=double, entries=int)
    cpdef list select(self, long long most_entries)
    cdef void link(self, int number, double length) noexcept
    @cython.locals(count=int, other=int)
    cdef double largest_product(self, int number) noexcept
    cdef Cut as_cut(self, int number, double limit)
