from libcpp.vector cimport vector

from evermatch.algorithms.weighted.blossoms cimport Blossoms
from evermatch.algorithms.weighted.problem cimport Problem
from evermatch.graph.wide cimport Wide

cdef struct Listing:
    Blossoms blossoms
    Problem* problem
    int dummy
    Wide reach  # the most slack that a near edge has
    long long allowance  # in scans, for near exits; it also grows with `edges`
    long long scans
    long long edges  # of the members, each from both ends
    long long near_exits

cdef enum:
    SCANS_PER_NEAR_EXIT = 32  # what a dummy loses by it, since an update there may remove the dummy

cdef struct Exit:
    Wide gain
    int inside
    int outside

cdef int list_afresh(Listing* listing, int root) except -1 nogil
cdef int list_as_before(Listing* listing, int root) except -1 nogil
cdef int remember(Listing* listing) except -1 nogil
