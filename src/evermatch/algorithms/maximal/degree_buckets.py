"""A priority queue of vertices by degree, as one doubly linked list per degree."""

import cython
from cython.cimports.evermatch.graph.vertex import NONE


class DegreeBuckets:
    """`insert` and `remove` take O(1); `top` at most the highest degree that was listed."""

    def grow(self, count: cython.int) -> cython.void:
        self.entries.resize(count, Entry(NONE, NONE, NONE))
        self.first.resize(count + 1, NONE)

    def insert(self, v: cython.int, degree: cython.int) -> cython.int:
        """List `v` under `degree`, instead of wherever it was. Degree 0 is not worth listing."""
        self.remove(v)
        if degree:
            self.entries[v] = Entry(degree, NONE, self.first[degree])
            if self.first[degree] != NONE:
                self.entries[self.first[degree]].previous = v
            self.first[degree] = v
            self.highest = max(self.highest, degree)
        return 0

    def remove(self, v: cython.int) -> cython.void:
        entry = self.entries[v]
        if entry.degree == NONE:
            return
        if entry.previous == NONE:
            self.first[entry.degree] = entry.following
        else:
            self.entries[entry.previous].following = entry.following
        if entry.following != NONE:
            self.entries[entry.following].previous = entry.previous
        self.entries[v].degree = NONE

    def top(self) -> cython.int:
        """A listed vertex of the highest degree, or NONE."""
        while self.highest and self.first[self.highest] == NONE:
            self.highest -= 1
        return self.first[self.highest]
