# cython: nonecheck=False
"""The matching itself. Every change passes through here, so it is tracked in one place."""

import cython
from cython.cimports.evermatch.graph.arrays import read_array
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.libcpp.vector import vector


class Mates:
    """A symmetric mate array with its size."""

    def grow(self, count: cython.int) -> cython.void:
        self.of.resize(count, NONE)
        if self.tracking:
            self.before.resize(count, UNTOUCHED)

    def match(self, u: cython.int, v: cython.int) -> cython.int:
        """Pair two free vertices."""
        if self.tracking or self.logging:
            self.remember(u)
            self.remember(v)
        self.of[u] = v
        self.of[v] = u
        self.size += 1
        self.pairs_changed += 1
        return 0

    def unmatch(self, v: cython.int) -> cython.int:
        """Free `v` and its mate, if it has one."""
        mate: cython.int = self.of[v]
        if mate == NONE:
            return 0
        if self.tracking or self.logging:
            self.remember(v)
            self.remember(mate)
        self.of[v] = NONE
        self.of[mate] = NONE
        self.size -= 1
        self.pairs_changed += 1
        return 0

    def rematch(self, u: cython.int, v: cython.int) -> cython.int:
        """Pair `u` with `v`, freeing the mates that they had."""
        self.unmatch(u)
        self.unmatch(v)
        return self.match(u, v)

    def assign(self, wanted: cython.pointer[vector[cython.int]]) -> cython.void:
        """Become the matching in a mate array, touching only the pairs that differ."""
        v: cython.int
        for v in range(wanted.size()):
            mate: cython.int = wanted[0][v]
            if mate == NONE:
                self.unmatch(v)
            elif mate > v and mate != self.of[v]:
                self.rematch(v, mate)

    def read(self, mate_array: object) -> cython.void:
        """`assign` from an int32 array. Whatever it holds, the result is symmetric."""
        wanted = cython.declare(vector[cython.int])
        read_array(mate_array, cython.address(wanted), NONE, self.of.size())
        wanted.resize(self.of.size(), NONE)
        self.assign(cython.address(wanted))

    def remember(self, v: cython.int) -> cython.int:
        if self.tracking and self.before[v] == UNTOUCHED:
            self.before[v] = self.of[v]
            self.touched.push_back(v)
        if self.logging:
            self.log.push_back(FormerMate(v, self.of[v]))
        return 0
