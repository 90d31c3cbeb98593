# Ctrl-C inside a kernel. `interrupted` leaves the exception set while the kernel unwinds, and
# `raise_pending` raises it afterwards.

cdef extern from "Python.h":
    # Declared without `except`, or Cython would raise at once.
    int signal_raised "PyErr_CheckSignals"()
    void* error_set "PyErr_Occurred"()


cdef inline bint interrupted() noexcept nogil:
    with gil:
        return signal_raised() != 0


cdef inline int raise_pending() except -1:
    return -1 if error_set() != NULL else signal_raised()
