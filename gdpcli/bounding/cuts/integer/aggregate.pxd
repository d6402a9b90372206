cimport cython
from gdpcli.bounding.cuts.integer.variables cimport Variables
from gdpcli.lp.matrix cimport Matrix
from gdpcli.numerics.arithmetic cimport abs

cdef double TIE

cdef double raised(double limit, double amount) noexcept
cdef inline bint _is_half(double x) noexcept

@cython.final
cdef class Aggregate:
    cdef Variables variables
    cdef Matrix matrix
    cdef double[::1] coefficient, blur
    cdef int[::1] is_listed, listed
    cdef int length
    cdef readonly long long work
    cdef double limit

    cdef void clear(self) noexcept
    cdef void copy(self, Aggregate other) noexcept
    @cython.locals(after=double, is_exact=bint)
    cdef void add(self, int j, double a, double blur) noexcept
    cdef void raise_limit(self, double amount) noexcept
    @cython.locals(is_exact=bint)
    cdef void add_row(self, int row, double factor) noexcept
    cdef void eliminate(self, int column, int row) noexcept
    @cython.locals(is_upper=int)
    cdef void substitute_bounds(self) noexcept
    cdef void add_distance(self, int j, int side, double a) noexcept
