cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.exact.draft cimport Draft
from evermatch.algorithms.exact.rooms cimport Rooms
from evermatch.algorithms.exact.terrain cimport Terrain
from evermatch.algorithms.exact.trees cimport Tree
from evermatch.graph.adjacency cimport Graph

@cython.final
cdef class Crossing:
    cdef Graph graph
    cdef Rooms rooms
    cdef Draft draft
    cdef Terrain terrain
    cdef Tree near
    cdef Tree far
    cdef Tree stopped  # the one of the two that ended the latest race
    cdef Tree other
    cdef int room
    cdef vector[int] inside  # the gate's neighbours through which the room may be entered
    cdef long long edges_scanned
    cdef long long splits

    cdef int cross(self, int gate, int entrance) except -1
    cdef int reunite(self, int u, int v) except -1
    cdef int split_all(self) except -1
    cdef long long work(self) noexcept

    cdef int enter(self, int room, int gate) except -1
    cdef int race_to_the_end(self, int gate, int end) except -1
    cdef int race(self, int near_root, int far_root) except -1
    cdef int augment(self, Tree finder, Tree found) except -1
    cdef int step_aside(self, Tree tree) except -1
