"""The engine's private copy of the matching, in which free vertices move around at will.

A certificate that proves one maximum matching proves them all. So whatever the searches did to
the draft, it can be taken back afterwards, except for the one augmenting path that it contains.
"""

import cython
from cython.cimports.evermatch.algorithms.exact.rooms import in_room


class Draft:
    def __cinit__(self, rooms: Rooms, shown: Mates) -> None:
        self.rooms = rooms
        self.mates = rooms.mates
        self.shown = shown

    def undo(self, length: cython.size_t) -> cython.int:
        """Return to the moment at which the log had this length."""
        i = self.log.size()
        while i > length:
            i -= 1
            self.mates.of[self.log[i].vertex] = self.log[i].mate
        self.note_since(length)
        self.log.resize(length)
        return 0

    def note_since(self, length: cython.size_t) -> cython.int:
        """Tell the rooms of the vertices whose mates have changed."""
        for i in range(length, self.log.size()):
            if in_room(self.rooms, self.log[i].vertex):
                self.rooms.note(self.log[i].vertex)
        return 0

    def flip_traced(self) -> cython.int:
        """Pair the edges that the forest has traced."""
        for pair in self.rooms.forest.new_pairs:
            set_mate(self, pair.u, pair.v)
            set_mate(self, pair.v, pair.u)
        self.rooms.forest.new_pairs.clear()
        return 0

    def publish(self) -> cython.int:
        """The draft has one pair more than is shown: show that path, and forget the rest."""
        for entry in self.log:
            if self.shown.of[entry.vertex] == NONE and self.trace_from(entry.vertex):
                break
        for pair in self.path:
            self.shown.rematch(pair.u, pair.v)
        for entry in self.log:
            self.mates.of[entry.vertex] = self.shown.of[entry.vertex]
        self.note_since(0)
        self.log.clear()
        return 0

    def trace_from(self, v: cython.int) -> cython.bint:
        """Follow drafted and shown pairs in turn. True if `path` then augments the shown ones."""
        self.path.clear()
        while self.mates.of[v] != NONE:
            self.path.push_back(Edge(v, self.mates.of[v]))
            v = self.shown.of[self.mates.of[v]]
            if v == NONE:
                return True
        return False
