# cython: nonecheck=False
"""The double depth-first search of Micali and Vazirani, and the paths through its petals.

From the two ends of a bridge, two searches descend along predecessors, and the one that is
higher always moves. Either they reach two free vertices by disjoint paths, or every way down
passes one vertex, the *bud*. The vertices above it then form a *petal*, which later searches
skip by jumping to the bud.
"""

import cython
from cython.cimports.evermatch.graph.vertex import NONE


class Petals:
    def __cinit__(self, graph: PackedGraph) -> None:
        self.graph = graph
        self.sites.resize(graph.count)
        self.predecessors.resize(graph.targets.size())
        self.stacks.resize(2)

    def reset(self) -> cython.int:
        self.petals.clear()
        self.new_pairs.clear()
        for v in range(self.graph.count):
            site = cython.address(self.sites[v])
            site.even_level = site.odd_level = UNKNOWN
            site.predecessor_count = site.live_predecessors = site.next_predecessor = 0
            site.outermost_bud = v
            site.colour = NONE
            site.erased = False
        return 0

    def outermost_bud(self, v: cython.int) -> cython.int:
        sites = self.sites.data()
        while sites[v].outermost_bud != v:
            sites[v].outermost_bud = sites[sites[v].outermost_bud].outermost_bud
            v = sites[v].outermost_bud
        return v

    def double_search(self, x: cython.int, y: cython.int) -> cython.int:
        """Search from the bridge x-y. Returns NONE for an augmenting path, or else the bud.

        The vertices of the new petal, if any, are left in `support`.
        """
        self.support.clear()
        if self.outermost_bud(x) == self.outermost_bud(y):
            return self.outermost_bud(x)
        self.petals.resize(self.petals.size() + 1)
        petal = cython.address(self.petals.back())
        petal.bridge[0], petal.bridge[1] = x, y
        side: cython.int
        for side in range(2):
            petal.root[side] = self.outermost_bud(petal.bridge[side])
            self.stacks[side].clear()
            self.support.push_back(petal.root[side])
            self.claim(petal.root[side], side, Step(NONE, NONE, NONE))
        while True:
            first = cython.address(self.sites[self.stacks[0].back()])
            second = cython.address(self.sites[self.stacks[1].back()])
            if min_level(first) == 0 and min_level(second) == 0:
                petal.last[0], petal.last[1] = first.entry, second.entry
                return NONE
            side = min_level(second) > min_level(first)
            if not self.descend(petal, side):
                break
        petal.bud = self.stacks[1 - side].back()
        petal.last[1 - side] = self.sites[petal.bud].entry
        self.sites[petal.bud].colour = NONE
        kept: cython.size_t = 0
        for i in range(self.support.size()):
            if self.support[i] != petal.bud:
                self.sites[self.support[i]].outermost_bud = petal.bud
                self.support[kept] = self.support[i]
                kept += 1
        self.support.resize(kept)
        return petal.bud

    def descend(self, petal: cython.pointer[Petal], side: cython.int) -> cython.bint:
        """Move one side a step down or back. False if both depend on the other's top vertex.

        Meanwhile `petal.last[side]` is this side's latest step onto that vertex.
        """
        u: cython.int = self.stacks[side].back()
        contested: cython.int = self.stacks[1 - side].back()
        site = cython.address(self.sites[u])
        while site.next_predecessor < site.predecessor_count:
            via: cython.int = self.predecessors[self.graph.first[u] + site.next_predecessor]
            site.next_predecessor += 1
            self.graph.edges_scanned += 1
            if self.sites[via].erased:
                continue
            site.exit = Step(u, via, self.outermost_bud(via))
            if site.exit.target == contested:
                petal.last[side] = site.exit
            elif self.sites[site.exit.target].colour == NONE:
                self.support.push_back(site.exit.target)
                self.claim(site.exit.target, side, site.exit)
                return True
        self.stacks[side].pop_back()
        if not self.stacks[side].empty():
            return True
        if self.stacks[1 - side].size() == 1:
            return False
        # This side has no other way down: it takes the vertex, and the other must find one.
        self.stacks[1 - side].pop_back()
        petal.last[1 - side] = self.sites[contested].entry
        self.claim(contested, side, petal.last[side])
        return True

    def claim(self, v: cython.int, side: cython.int, entry: Step) -> cython.int:
        self.sites[v].colour = 2 * (self.petals.size() - 1) + side
        self.sites[v].entry = entry
        self.stacks[side].push_back(v)
        return 0

    def trace_augmenting_path(self, mates: cython.p_int) -> cython.int:
        """Append to `new_pairs` the unmatched edges of the path that the last search found.

        Wherever a step jumped over petals, a Walk is left to open them one by one. A vertex
        that is entered at its minimum level goes straight down to its bud; at its maximum level
        it goes up its own side, over the bridge and down the other side.
        """
        petal = cython.address(self.petals.back())
        self.climb(petal.last[0])
        self.cross_bridge(petal, mates)
        self.climb(petal.last[1])
        while not self.walks.empty():
            walk = self.walks.back()
            self.walks.pop_back()
            if walk.start == walk.target:
                continue
            site = cython.address(self.sites[walk.start])
            petal = cython.address(self.petals[site.colour // 2])
            if walk.even == (site.even_level < site.odd_level):
                v = walk.start
                while v != petal.bud:
                    self.take(self.sites[v].exit)
                    v = self.sites[v].exit.target
            else:
                self.climb(site.entry)
                self.cross_bridge(petal, mates)
                self.climb(petal.last[1 - site.colour % 2])
            self.walks.push_back(Walk(petal.bud, True, walk.target))
        return 0

    def cross_bridge(self, petal: cython.pointer[Petal], mates: cython.p_int) -> cython.int:
        unmatched: cython.bint = mates[petal.bridge[0]] != petal.bridge[1]
        if unmatched:
            self.new_pairs.push_back(Edge(petal.bridge[0], petal.bridge[1]))
        for side in range(2):
            self.walks.push_back(Walk(petal.bridge[side], unmatched, petal.root[side]))
        return 0

    def climb(self, step: Step) -> cython.int:
        """Take this step and all those that led to it from the root of its side."""
        while step.source != NONE:
            self.take(step)
            step = self.sites[step.source].entry
        return 0

    def take(self, step: Step) -> cython.int:
        unmatched: cython.bint = min_level(cython.address(self.sites[step.source])) % 2
        if unmatched:
            self.new_pairs.push_back(Edge(step.source, step.via))
        self.walks.push_back(Walk(step.via, unmatched, step.target))
        return 0
