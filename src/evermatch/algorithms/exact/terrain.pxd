cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.exact.rooms cimport Rooms
from evermatch.graph.adjacency cimport Graph

cdef struct Map:
    vector[int] height  # empty until the first survey
    long long rent  # what long searches have cost since the last one

@cython.final
cdef class Terrain:
    cdef Graph graph
    cdef Rooms rooms
    cdef long long budget
    cdef bint wide  # the room that was surveyed last is much wider than a random graph
    cdef Map meeting
    cdef Map exits
    cdef long long edges_scanned
    cdef long long surveys

    cdef long long patience(self, long long size) noexcept
    cdef int* to_a_meeting(self, int root, long long size) except? NULL
    cdef int* to_an_exit(self) except? NULL

    cdef int* heights(self, Map* map) except? NULL
    cdef int survey_room(self, int root) except -1
    cdef int survey_exits(self) except -1
