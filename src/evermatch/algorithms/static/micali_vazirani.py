"""The Micali-Vazirani algorithm for general graphs (FOCS 1980), in Vazirani's later terms.

A vertex's even and odd *levels* are the lengths of the shortest alternating paths of each
parity that reach it from a free vertex. An edge that gives a vertex its smaller level is a
*prop* from a *predecessor*; any other is a *bridge*, whose *tenacity* is the length of the
shortest alternating walk through it between free vertices. At search level i,

- MIN assigns the minimum level i + 1 by one step of breadth-first search;
- MAX runs a double depth-first search (`petals`) from each bridge of tenacity 2i + 1. That
  finds an augmenting path of this length, or a petal whose vertices get their maximum levels.

A phase ends with the first level that finds paths, and flips a maximal disjoint set of them.
As for Hopcroft-Karp there are O(sqrt n) phases, and stopping before search level k leaves
maximum / size at most 1 + 1 / k. The bound of O(m) per phase assumes a linear-time union-find;
this one uses path halving, which adds at worst a logarithmic factor.
"""

import cython
from cython.cimports.evermatch.algorithms.static.packed import count_scans, degree, neighbours
from cython.cimports.evermatch.algorithms.static.petals import UNKNOWN, min_level
from cython.cimports.evermatch.graph.vertex import NONE


class MicaliVazirani:
    def __cinit__(self, graph: PackedGraph, mates: Mates) -> None:
        self.graph = graph
        self.mates = mates
        self.petals = Petals(graph)

    def run(self, level_limit: cython.int) -> cython.int:
        while self.run_phase(level_limit):
            self.graph.next_phase()
        return 0

    def run_phase(self, level_limit: cython.int) -> cython.bint:
        """True if it augmented."""
        self.petals.reset()
        self.at_level.clear()
        self.bridges.clear()
        for v in range(self.graph.count):
            if self.mates.of[v] == NONE:
                self.petals.sites[v].even_level = 0
                self.schedule(v, 0)
        for level in range(level_limit):
            if level >= self.at_level.size() and level >= self.bridges.size():
                break
            if level < self.at_level.size():
                self.assign_min_levels(level)
            if level < self.bridges.size():
                self.assign_max_levels(level)
            if not self.petals.new_pairs.empty():
                for pair in self.petals.new_pairs:
                    self.mates.rematch(pair.u, pair.v)
                self.path_lengths.push_back(2 * level + 1)
                return True
        return False

    def assign_min_levels(self, level: cython.int) -> cython.int:
        sites = self.petals.sites.data()
        for i in range(self.at_level[level].size()):
            v: cython.int = self.at_level[level][i]
            mate: cython.int = self.mates.of[v]
            if level % 2:
                if min_level(sites + mate) > level:
                    self.add_predecessor(mate, v, level + 1)
                else:
                    self.add_bridge(v, mate, 2 * level + 1)
                continue
            count_scans(self.graph, degree(self.graph, v))
            for w in neighbours(self.graph, v)[: degree(self.graph, v)]:
                if min_level(sites + w) > level:
                    self.add_predecessor(w, v, level + 1)
                elif level == min_level(sites + v):  # else it was noted when v joined a petal
                    self.note_unmatched_bridge(v, w)
        return 0

    def assign_max_levels(self, level: cython.int) -> cython.int:
        sites = self.petals.sites.data()
        i: cython.size_t = 0
        while i < self.bridges[level].size():
            bridge = self.bridges[level][i]
            i += 1
            if sites[bridge.u].erased or sites[bridge.v].erased:
                continue
            if self.petals.double_search(bridge.u, bridge.v) == NONE:
                first = self.petals.new_pairs.size()
                self.petals.trace_augmenting_path(self.mates.of.data())
                for j in range(first, self.petals.new_pairs.size()):
                    self.erase(self.petals.new_pairs[j].u)
                    self.erase(self.petals.new_pairs[j].v)
                continue
            for v in self.petals.support:
                if sites[v].odd_level == UNKNOWN:
                    sites[v].odd_level = 2 * level + 1 - sites[v].even_level
                    continue
                sites[v].even_level = 2 * level + 1 - sites[v].odd_level
                self.schedule(v, sites[v].even_level)
                # Bridges that ended here had an unknown tenacity until now.
                count_scans(self.graph, degree(self.graph, v))
                for w in neighbours(self.graph, v)[: degree(self.graph, v)]:
                    self.note_unmatched_bridge(v, w)
        return 0

    def add_predecessor(
        self, v: cython.int, predecessor: cython.int, level: cython.int
    ) -> cython.int:
        site = cython.address(self.petals.sites[v])
        if site.predecessor_count == 0:
            if level % 2:
                site.odd_level = level
            else:
                site.even_level = level
            self.schedule(v, level)
        self.petals.predecessors[self.graph.first[v] + site.predecessor_count] = predecessor
        site.predecessor_count += 1
        site.live_predecessors += 1
        return 0

    def schedule(self, v: cython.int, level: cython.int) -> cython.int:
        if level >= self.at_level.size():
            self.at_level.resize(level + 1)
        self.at_level[level].push_back(v)
        return 0

    def add_bridge(self, u: cython.int, v: cython.int, tenacity: cython.int) -> cython.int:
        """A bridge may be listed twice: its second search ends at once."""
        if tenacity // 2 >= self.bridges.size():
            self.bridges.resize(tenacity // 2 + 1)
        self.bridges[tenacity // 2].push_back(Edge(u, v))
        return 0

    def note_unmatched_bridge(self, v: cython.int, w: cython.int) -> cython.int:
        """List the edge from the even `v` if it is unmatched, no prop, and of known tenacity."""
        near = cython.address(self.petals.sites[v])
        far = cython.address(self.petals.sites[w])
        if far.even_level == UNKNOWN or w == self.mates.of[v]:
            return 0
        if far.even_level + 1 == min_level(near):
            return 0
        return self.add_bridge(v, w, near.even_level + far.even_level + 1)

    def erase(self, v: cython.int) -> cython.int:
        """Remove a vertex of a path, and every vertex that is left without a predecessor."""
        sites = self.petals.sites.data()
        if not sites[v].erased:
            sites[v].erased = True
            self.doomed.push_back(v)
        while not self.doomed.empty():
            v = self.doomed.back()
            self.doomed.pop_back()
            mate: cython.int = self.mates.of[v]
            if mate != NONE and min_level(sites + mate) == sites[v].odd_level + 1:
                self.lose_predecessor(mate)
            count_scans(self.graph, degree(self.graph, v))
            for w in neighbours(self.graph, v)[: degree(self.graph, v)]:
                if w != mate and min_level(sites + w) == sites[v].even_level + 1:
                    self.lose_predecessor(w)
        return 0

    def lose_predecessor(self, v: cython.int) -> cython.int:
        site = cython.address(self.petals.sites[v])
        site.live_predecessors -= 1
        if site.live_predecessors == 0 and not site.erased:
            site.erased = True
            self.doomed.push_back(v)
        return 0
