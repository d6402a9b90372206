cimport cython
from gdpcli.lp.pivoting cimport DROPPED, Elimination
from gdpcli.numerics.arithmetic cimport abs

@cython.final
cdef class Sparse:
    cdef int[::1] start, index
    cdef double[::1] value

    cdef void reserve(self, int entries)
    cdef void clear(self, int vectors) noexcept
    cdef void count(self, int vector) noexcept
    cdef void allot(self, int vectors)
    cdef void put(self, int vector, int index, double value) noexcept

@cython.final
cdef class Factors(Elimination):
    cdef Sparse by_row, by_column, etas
    cdef int[::1] live, live_group, eta_step, eta_row, first_eta, next_eta, update_of
    cdef double[::1] eta_pivot, eta_total
    cdef int updates, blocks
    cdef long long work, eta_work

    @cython.locals(kept=int)
    cdef void pack(self)
    cdef inline void touch(self, int step) noexcept
    cdef inline int next_live(self, int block) noexcept
    cdef inline int previous_live(self, int block) noexcept
    cdef inline void subtract_line(self, Sparse lines, int line, double amount, double[::1] vector) noexcept
    @cython.locals(amount=double, block=int, step=int)
    cdef void sweep(self, Sparse lines, double[::1] vector) noexcept
    @cython.locals(count=int, block=int, step=int)
    cdef int gather(self, double[::1] vector, int[::1] nonzeros) noexcept
    cdef int ftran(self, double[::1] vector, int[::1] nonzeros) noexcept
    @cython.locals(block=int, step=int)
    cdef void undo_etas(self, double[::1] vector) noexcept
    cdef inline void add_to_totals(self, int step, double amount) noexcept
    @cython.locals(amount=double)
    cdef int btran(self, double[::1] vector, int[::1] nonzeros) noexcept
    cdef void replace(self, int step, int row, double[::1] multiples, int[::1] used, int count)
    cdef void truncate(self, int updates) noexcept
    cdef int room(self) noexcept
    cdef bint needs_refactorisation(self) noexcept
