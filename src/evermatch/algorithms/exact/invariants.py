"""The invariants of the exact engine, as code. O(n + m)."""

from collections import Counter

import cython
from cython.cimports.evermatch.algorithms.exact.rooms import (
    BARRIER,
    SINGLE,
    Rooms,
    hall_of,
    in_room,
    place_of,
)
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.vertex import NONE

from evermatch.errors import require


def check_certificate(graph: Graph, draft: Draft) -> cython.void:
    rooms = draft.rooms
    state = rooms.forest.state.data()
    require(draft.log.empty() and draft.mates.of == draft.shown.of, "the draft is still open")
    sizes = Counter()
    listed = {}
    v: cython.int
    for v in range(rooms.place.size()):
        mate: cython.int = draft.mates.of[v]
        require(state[v] in (0, SINGLE, BARRIER), "a search has left a mark")
        if state[v] & BARRIER:
            require(mate != NONE, "a token was left behind")
            require(not state[mate] & BARRIER, "two barrier vertices are paired")
            continue
        check_edges(graph, rooms, v)
        if in_room(rooms, v):
            sizes[place_of(rooms, v) >> 1] += 1
            if mate == NONE or state[mate] & BARRIER:
                check_loose_end(rooms, v, listed)
    for room, size in sizes.items():
        require(rooms.rooms[room].size == size, "a room is miscounted")


@cython.cfunc
def check_edges(graph: Graph, rooms: Rooms, v: cython.int) -> cython.void:
    for w in neighbours(graph, v)[: degree(graph, v)]:
        if not rooms.forest.state[w] & BARRIER:
            require(in_room(rooms, v) and in_room(rooms, w), "a single has a neighbour")
            place, other = place_of(rooms, v), place_of(rooms, w)
            require(place >> 1 == other >> 1, "an edge joins two rooms")
            require(place != other or not hall_of(rooms, place >> 1), "a hall is not two-sided")


@cython.cfunc
def check_loose_end(rooms: Rooms, v: cython.int, listed: dict) -> cython.void:
    place = place_of(rooms, v)
    hall = hall_of(rooms, place >> 1)
    if not hall:
        require(rooms.rooms[place >> 1].end == v, "a room has a second loose end")
        return
    require(hall.side == place & 1, "a hall has loose ends of both colours")
    if place not in listed:
        listed[place] = set(hall.tied), set(hall.free)
    require(v in listed[place][rooms.mates.of[v] == NONE], "a hall does not know a loose end")
