cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from evermatch.runtime.weighted_session cimport WeightedSession

@cython.final
cdef class Totals:
    cdef vector[int64_t] integers
    cdef list huge  # the integers that follow, from the first that needs more than 64 bits
    cdef vector[double] floats  # all that follow, from the first fraction

    cdef int note(self, WeightedSession session) except -1
    cdef object to_array(self)
