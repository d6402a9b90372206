cimport cython
from libc.math cimport floor
from gdpcli.bounding.propagation cimport Propagator
from gdpcli.lifting.lifted cimport Lifted
from gdpcli.numerics.arithmetic cimport abs, clamp, inf

@cython.final
cdef class Branch:
    cdef readonly int column
    cdef readonly double lower, upper, distance

@cython.final
cdef class Box(Propagator):
    cdef readonly double[::1] base_lower, base_upper
    cdef double[::1] scratch
    cdef int[::1] dead, narrowed_in
    cdef int depth, probes

    cpdef void rebase(self)
    cpdef bytes save(self)
    cdef bint is_news(self, int entry) noexcept
    @cython.locals(packed="const double[::1]", entry=int, k=cython.longlong)
    cpdef void restore(self, bytes difference)
    @cython.locals(branch=Branch)
    cpdef bint follow(self, object branches) except -1
    @cython.locals(branch=Branch)
    cpdef bint follow_where_possible(self, object branches) except -1
    @cython.locals(column=int)
    cpdef int fix_in_turn(self, list columns, list values) except -2
    cpdef void cut_off(self, double objective)
    cpdef bint settle(self) except -1
    cpdef bint is_point(self, int column) noexcept
    @cython.locals(tried=bint)
    cpdef bint propagate(self, int reach=*) except -1
    @cython.locals(alive=bint)
    cdef bint try_terms(self, int choice) except -1
    cdef bint try_term(self, int term) except -1
    cdef bint unite(self, int choice) except -1
    @cython.locals(is_implied=bint)
    cpdef bint probe(self, int column, double left_end, double right_end, int reach) except -1
    @cython.locals(is_whole=bint)
    cpdef bint is_binary(self, int column) noexcept
    @cython.locals(j=int, k=int, is_other=bint)
    cpdef dict integers_fixed_by(self, int column, double value, int reach)
    cdef bint suppose(self, int column, double lower, double upper, int reach) except -1
    cdef void retract(self) noexcept
