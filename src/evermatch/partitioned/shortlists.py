"""The sift: each node keeps a shortlist of its best few edges, and the others are dropped.

An edge's rank at a node depends only on the edge and the pass. So sifting composes: the
shortlists of a graph are those of the union of its parts' shortlists, however it was cut up, and
a repeated edge counts once.

The lists are remembered from part to part, and a call returns only the edges of its own part that
are on them now. That memory only saves traffic. An edge that is on a list of the whole graph
is returned by every call that is given it, so calls may be lost, repeated and reordered.
"""

import cython
from cython.cimports.evermatch.algorithms.static.decomposition import BARRIER
from cython.cimports.evermatch.graph.arrays import to_array
from cython.cimports.evermatch.graph.intrinsics import prefetch
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.partitioned.numbering import mixed
from cython.cimports.libc.stdint import UINT32_MAX, UINT64_MAX, int64_t, uint64_t
from cython.cimports.libcpp.vector import vector

AHEAD = cython.declare(cython.size_t, 12)


class Shortlists:
    """Per vertex, the `length` neighbours of lowest rank. A vertex's neighbours never tie.

    An instance serves one pass, one of the three ways of ranking, and one thread at a time. The
    edges are offered as two columns of vertices; loops are dropped. A call is all that is offered
    up to `collect`.
    """

    def __cinit__(self, length: cython.int) -> None:
        if length < 1:
            raise ValueError("a shortlist needs room for an edge")
        self.length = length
        self.call = 1

    def any_edges(
        self,
        us: cython.const[cython.int][::1],
        vs: cython.const[cython.int][::1],
        u_ids: cython.const[int64_t][::1],
        v_ids: cython.const[int64_t][::1],
        count: cython.int,
        mates: cython.const[cython.int][::1],
    ) -> None:
        """Rank at random, by the ids, since vertices differ between threads in the first pass.

        The pairs in `mates`, which may be shorter than `count`, rank first.
        """
        self.prepare(us, vs, count)
        if not u_ids.shape[0] == v_ids.shape[0] == us.shape[0]:
            raise ValueError("every edge needs its ids")
        with cython.nogil:
            for i in range(us.shape[0]):
                u, v = us[i], vs[i]
                if u == v:
                    continue
                if u < mates.shape[0] and mates[u] == v:
                    offer(self, u, v, 0)
                    offer(self, v, ~u, 0)
                else:
                    offer(self, u, v, mixed(scattered(u_ids[i]) + v_ids[i]))
                    offer(self, v, ~u, mixed(scattered(v_ids[i]) + u_ids[i]))

    def violators(
        self,
        us: cython.const[cython.int][::1],
        vs: cython.const[cython.int][::1],
        groups: cython.const[cython.int][::1],
        seed: uint64_t,
    ) -> None:
        """Rank at random, and only the edges that avoid the barrier and join two groups."""
        self.prepare(us, vs, groups.shape[0])
        with cython.nogil:
            for i in range(us.shape[0]):
                u, v = us[i], vs[i]
                if (groups[u] != groups[v]) & (groups[u] != BARRIER) & (groups[v] != BARRIER):
                    offer(self, u, v, mixed(scattered(seed + u) + v))
                    offer(self, v, ~u, mixed(scattered(seed + v) + u))

    def cheapest(
        self,
        us: cython.const[cython.int][::1],
        vs: cython.const[cython.int][::1],
        prices: cython.const[cython.int][::1],
        seed: uint64_t,
    ) -> None:
        """Rank by the neighbour's price, blurred as `blurred` says."""
        self.prepare(us, vs, prices.shape[0])
        with cython.nogil:
            for i in range(us.shape[0]):
                u, v = us[i], vs[i]
                if u != v:
                    offer(self, u, v, blurred(prices[v], mixed(scattered(seed + u) + v)) << 32 | v)
                    offer(self, v, ~u, blurred(prices[u], mixed(scattered(seed + v) + u)) << 32 | u)

    def prepare(
        self,
        us: cython.const[cython.int][::1],
        vs: cython.const[cython.int][::1],
        count: cython.int,
    ) -> cython.int:
        """Check the columns, and make room for `count` vertices."""
        if us.shape[0] != vs.shape[0] or count < 0:
            raise ValueError("the two columns need one length, and the count must not be negative")
        limit: cython.uint = 0  # a negative vertex counts as a huge one
        for i in range(us.shape[0]):
            limit = max(limit, cython.cast(cython.uint, us[i]), cython.cast(cython.uint, vs[i]))
        if us.shape[0] and limit >= cython.cast(cython.uint, count):
            raise IndexError("a vertex is out of range")
        return self.grow(max(cython.cast(cython.size_t, count), self.bar.size()))

    def grow(self, count: cython.size_t) -> cython.int:
        unused = cython.declare(Entry)
        unused.rank, unused.neighbour, unused.call = UINT64_MAX, NONE, 0
        self.entries.resize(count * self.length, unused)
        self.bar.resize(count, UINT32_MAX)
        self.is_touched.resize(count, False)
        return 0

    def admit(self) -> cython.int:
        """Put the offers that cleared the bar on their lists."""
        for offer in self.offers:
            first = self.entries.data() + cython.cast(cython.size_t, offer.vertex) * self.length
            last = first + self.length - 1
            if offer.rank > last.rank:
                continue
            entry = first
            while entry.rank < offer.rank:
                entry += 1
            if entry.rank != offer.rank:
                moved = last
                while moved != entry:
                    moved[0] = (moved - 1)[0]
                    moved -= 1
            entry.rank, entry.neighbour, entry.call = offer.rank, offer.neighbour, self.call
            self.bar[offer.vertex] = last.rank >> 32
            if not self.is_touched[offer.vertex]:
                self.is_touched[offer.vertex] = True
                self.touched.push_back(offer.vertex)
        self.offers.clear()
        return 0

    def collect(self) -> object:
        """The listed edges that were offered since the last time, the same way round."""
        ends = cython.declare(vector[cython.int])
        length: cython.size_t = self.length
        with cython.nogil:
            self.admit()
            for i in range(self.touched.size()):
                if i + AHEAD < self.touched.size():
                    prefetch(self.entries.data() + self.touched[i + AHEAD] * length)
                v: cython.int = self.touched[i]
                self.is_touched[v] = False
                for at in range(v * length, (v + 1) * length):
                    if self.entries[at].call == self.call:
                        other: cython.int = self.entries[at].neighbour
                        ends.push_back(v if other >= 0 else ~other)
                        ends.push_back(other if other >= 0 else v)
        self.touched.clear()
        self.call += 1
        return to_array(cython.address(ends)).reshape(-1, 2)
