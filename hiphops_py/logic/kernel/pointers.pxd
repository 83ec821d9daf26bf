# The compiled form of `pointers.py`. The caller keeps the buffer alive.

cdef inline int* ints(int[::1] buffer) except NULL:
    return &buffer[0]


cdef inline double* floats(double[::1] buffer) except NULL:
    return &buffer[0]
