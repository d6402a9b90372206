from libc.math cimport exp, ilogb, ldexp, log, pow

# C has these as floats, which must not lower the precision of an inferred type.
cdef extern from "math.h":
    const double inf "((double) INFINITY)"
    const double nan "((double) NAN)"
    # Cython infers a Python object for what is computed from the built-in one.
    double abs "fabs"(double x) noexcept

cpdef double down(double x) noexcept
cpdef double up(double x) noexcept
cpdef bint finite(double x) noexcept
cpdef double times(double a, double b) noexcept
cpdef double divide(double a, double b) noexcept
cpdef double exponential(double x) noexcept
cpdef double logarithm(double x) noexcept
cpdef double power(double x, double exponent) noexcept
cpdef double power_of_two(double x) noexcept
cpdef bint is_short(double x) noexcept
cpdef double middle(double lower, double upper) noexcept
cpdef double clamp(double x, double lower, double upper) noexcept
