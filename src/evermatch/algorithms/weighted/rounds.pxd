cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.weighted.blossoms cimport Blossoms
from evermatch.algorithms.weighted.dummies cimport Dummies
from evermatch.algorithms.weighted.problem cimport Problem
from evermatch.algorithms.weighted.repair cimport Repair
from evermatch.algorithms.weighted.search cimport Search

@cython.final
cdef class Rounds:
    cdef Blossoms blossoms
    cdef Problem* problem
    cdef Search search
    cdef Repair repair
    cdef Dummies dummies
    cdef vector[int] waiting  # for the next round
    cdef long long first_round_limit
    cdef long long round_limit  # of the scans of one search
    cdef long long round_waste  # the scans of searches that gave up at this limit
    cdef int setbacks  # lone searches cut short and steps towards exits, since no root was left
    cdef int setbacks_until_raising
    cdef bint has_raised
    cdef long long searches

    cdef void forget_roots(self) noexcept nogil
    cdef void reset_limits(self) noexcept nogil
    cdef int settle(self, long long limit) except -1 nogil
    cdef int search_together(self, int root, int other) except -1 nogil
    cdef int start_round(self) except -1 nogil
    cdef void raise_round_limit(self) noexcept nogil
    cdef int search_alone(self, int root) except -1 nogil
    cdef int run(self, int root, int other, long long scan_limit) except -1 nogil
    cdef int check_dummy(self) except -1 nogil
    cdef int next_root(self, int first, int second) except? -1 nogil
