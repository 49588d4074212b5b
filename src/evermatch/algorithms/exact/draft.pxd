cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.exact.rooms cimport Rooms
from evermatch.graph.mates cimport FormerMate, Mates
from evermatch.graph.vertex cimport NONE, Edge

@cython.final
cdef class Draft:
    cdef Rooms rooms
    cdef Mates mates
    cdef Mates shown
    cdef vector[FormerMate] log
    cdef vector[Edge] path

    cdef int undo(self, size_t length) except -1
    cdef int note_since(self, size_t length) except -1
    cdef int flip_traced(self) except -1
    cdef int publish(self) except -1
    cdef bint trace_from(self, int v) except -1

cdef inline int set_mate(Draft draft, int v, int mate) except -1:
    """One half of a change. The caller sees to it that mates are mutual in the end."""
    draft.log.push_back(FormerMate(v, draft.mates.of[v]))
    draft.mates.of[v] = mate
    return 0

cdef inline int unpair(Draft draft, int v) except -1:
    if draft.mates.of[v] != NONE:
        set_mate(draft, draft.mates.of[v], NONE)
        set_mate(draft, v, NONE)
    return 0
