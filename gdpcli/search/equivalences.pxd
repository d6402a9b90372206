from gdpcli.bounding.box cimport Box

cpdef dict find_equivalences(Box box, list binaries, int reach, long long work)
cdef dict _fixed_by(Box box, int column, double value, int reach)
