cimport cython
from gdpcli.bounding.box cimport Box
from gdpcli.bounding.changes cimport Changes
from gdpcli.bounding.disjunctive cimport OFF, ON, OPEN
from gdpcli.bounding.envelopes cimport Envelopes
from gdpcli.lp.matrix cimport AT_UPPER, BASIC, Matrix
from gdpcli.numerics.arithmetic cimport abs, finite, inf
from gdpcli.operators.base cimport Cell, FACETS

cdef int UNDER, OVER
cdef double CUT_DEPTH, GROWTH

@cython.final
cdef class Cut:
    cdef readonly tuple columns, values
    cdef readonly double limit
    cdef readonly int scope, operation

@cython.final
cdef class Relaxation(Changes):
    cdef int facet_keys, entry_keys, built_rows
    cdef Cell cell
    cdef Envelopes envelopes
    cdef readonly int[::1] sides
    cdef readonly list cuts
    cdef public list pool

    cpdef void build(self, list cuts)
    cpdef bint refine(self, bint is_trial=*) except -1
    @cython.locals(is_whole=bint)
    cdef void add_stale_rows(self)
    cpdef bint has_grown(self) noexcept
    cdef void add_local_bounds(self)
    @cython.locals(cut=Cut)
    cpdef void add_cuts(self, list cuts)
    @cython.locals(cut=Cut, found=int)
    cpdef int offer_cuts(self, list cuts, double depth)
    cpdef void add_cutoff(self)
    cdef void finish(self, double lower, int key)
    cdef void stage_row(self, int row) noexcept
    cdef void add_row(self, int row, int scope)
    cdef bint can_exceed(self, int scope, int sign, double limit) noexcept
    cdef void add_choice(self, int choice)
    cdef void add_bounds(self, int entry, int column, int scope)
    cpdef Cell load(self, int operation)
    @cython.locals(lower=double, upper=double)
    cdef Cell load_from_box(self, int operation)
    @cython.locals(facet=int)
    cdef void add_facets(self, int operation, int scope)
    cdef double stage_estimator(self, int operation) noexcept
    @cython.locals(entry=int)
    cdef bint write_cut(self, Cut cut) except -1
    cdef bint keep(self, Cut cut, int status) except -1
    cdef bint offer(self, int scope, double limit, int operation, double depth) except -1
    cdef Cut staged_cut(self, int scope, double limit, int operation)
    cpdef Cut estimator(self, int operation)
    cpdef list tight_cuts(self)
    @cython.locals(cut=Cut)
    cpdef int operation_of(self, int row)
