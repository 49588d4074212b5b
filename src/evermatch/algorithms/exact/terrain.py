"""Heights that lead a long search downhill to where it can end.

In a mesh, through layers or across a bridge, a breadth-first search covers most of the graph
before it arrives. One that scans its lowest vertex first takes about as many steps as the graph
is wide. There are two maps:

- *Meeting*: the distance from one spot in a room, whatever the matching. Two trees that both run
  down to that spot find each other, wherever their roots are.
- *Exits*: the alternating distance to the nearest free vertex, for a search that any will do for.

Heights only order the work, so they may be stale or meaningless. A map is surveyed again when
long searches have cost as much as that will. This at most doubles their cost, and a graph that
has none pays nothing.
"""

import cython
from cython.cimports.evermatch.algorithms.exact.rooms import BARRIER, NEAR, hall_of, place_of
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.intrinsics import prefetch
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.math import log2, sqrt
from cython.cimports.libcpp.vector import vector


class Terrain:
    def __cinit__(self, graph: Graph, rooms: Rooms, budget: cython.longlong) -> None:
        self.graph = graph
        self.rooms = rooms
        self.budget = budget

    def patience(self, size: cython.longlong) -> cython.longlong:
        """The work after which a search is long: in a random graph it would have been met."""
        return cython.cast(cython.longlong, self.budget * sqrt(size) / 8)

    def to_a_meeting(self, root: cython.int, size: cython.longlong) -> cython.p_int:
        """Heights for a race from `root`, in a room of this size. NULL if there are none yet."""
        if self.meeting.rent > size * (1 + 2 * self.graph.edge_count // self.graph.vertex_count):
            self.survey_room(root)
        return self.heights(cython.address(self.meeting))

    def to_an_exit(self) -> cython.p_int:
        """Heights for a search from a token. NULL if there are none yet."""
        if self.exits.rent > self.rooms.place.size() + self.graph.edge_count:
            self.survey_exits()
        return self.heights(cython.address(self.exits))

    def heights(self, map: cython.pointer[Map]) -> cython.p_int:
        if map.height.empty():
            return cython.NULL
        map.height.resize(self.rooms.place.size())
        return map.height.data()

    def survey_room(self, root: cython.int) -> cython.int:
        """Measure all that `root` is joined to within its room. The other heights stay."""
        self.surveys += 1
        self.meeting.rent = 0
        self.meeting.height.resize(self.rooms.place.size())
        state = self.rooms.forest.state.data()
        height = self.meeting.height.data()
        reached = cython.declare(vector[cython.int])
        reached.push_back(root)
        state[root] |= BARRIER  # what is reached poses as part of the barrier until the end
        height[root] = 0
        head: cython.size_t = 0
        while head < reached.size():
            x: cython.int = reached[head]
            head += 1
            self.edges_scanned += degree(self.graph, x)
            for y in neighbours(self.graph, x)[: degree(self.graph, x)]:
                if not state[y] & BARRIER:
                    state[y] |= BARRIER
                    height[y] = height[x] + 1
                    reached.push_back(y)
                    prefetch(cython.address(self.graph.adjacent[y]))
        for v in reached:
            state[v] &= ~BARRIER
        self.wide = height[reached[reached.size() // 2]] > 1.5 * log2(reached.size())
        return 0

    def survey_exits(self) -> cython.int:
        """Spread out from every free vertex: over pairs, and freely within an ordinary room."""
        self.surveys += 1
        self.exits.rent = 0
        rooms = self.rooms
        self.exits.height.assign(rooms.place.size(), INT_MAX)
        state, mates = rooms.forest.state.data(), rooms.mates.of.data()
        height = self.exits.height.data()
        reached = cython.declare(vector[cython.int])
        for v in range(rooms.place.size()):
            if mates[v] == NONE and not state[v] & (BARRIER | NEAR):
                height[v] = 0
                reached.push_back(v)
        head: cython.size_t = 0
        while head < reached.size():
            x: cython.int = reached[head]
            head += 1
            self.edges_scanned += degree(self.graph, x)
            for y in neighbours(self.graph, x)[: degree(self.graph, x)]:
                if height[y] != INT_MAX or mates[y] == NONE:
                    continue
                height[y] = height[x] + 1
                if state[y] & BARRIER or hall_of(rooms, place_of(rooms, y) >> 1):
                    y = mates[y]
                    if height[y] != INT_MAX:
                        continue
                    height[y] = height[x] + 1
                reached.push_back(y)
                prefetch(cython.address(self.graph.adjacent[y]))
        return 0
