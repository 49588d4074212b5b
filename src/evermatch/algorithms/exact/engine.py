"""A maximum matching under edge updates: Edmonds' search, never thrown away.

Published dynamic blossom algorithms search from scratch at each update, and so repeat the same
failed searches. This engine keeps the alternating forest (`blossoms.forest`) and repairs it.
Between updates:

1. Every free vertex roots a tree. Every other vertex is even, odd or unreached.
2. No edge joins even vertices of different blossoms.
3. No edge joins an even vertex to an unreached one, unless the even one is *pending*.
4. All pending vertices are in one blossom, the *sleeper*.

Count the sleeper and the unreached vertices as one part, which is odd, and each other blossom as
a part. Edges between parts only pass through odd vertices, and the parts outnumber those by the
number of free vertices. That is Tutte and Berge's proof that the matching is maximum. In a graph
that is known to be bipartite, the sleeper may be any set of vertices on one side: an augmenting
path has an end on the other side too, where every search has failed.

The sleeper is what makes a giant, almost perfectly matched core cheap. An augmenting path needs
two ends, so the last search that is still running may stop wherever it is; it never labels the
core. When another search outgrows its budget, the sleeper wakes and the two *race* with equal
work (`searches`) until they meet or one is exhausted. So an update pays for the smaller side
of the graph, or for a search from both ends.

Most updates change nothing and cost O(1). The others erase what they damaged, save the subtrees
below it by adoption (`repair`), and regrow the rest. Each round of `settle` doubles the work that
comes before sleep, so after O(log m) rounds, of at most O(m log n) each, every search runs to
its end. Any further round is paid for by the vertices that it adds to the forest for good.

Pairs change only along one augmenting path, and only if there is one; so `stable` always holds.
"""

import cython
from cython.cimports.evermatch.algorithms.blossoms.forest import (
    EVEN,
    IN_BLOSSOM,
    ODD,
    UNREACHED,
    Forest,
    base_of,
    extend,
)
from cython.cimports.evermatch.algorithms.exact.flags import HAS_CHILDREN, PENDING, SHARED
from cython.cimports.evermatch.algorithms.exact.invariants import check_forest
from cython.cimports.evermatch.algorithms.exact.repair import Repair
from cython.cimports.evermatch.algorithms.exact.searches import SLEEPER, Searches
from cython.cimports.evermatch.algorithms.static.packed import packed_copy
from cython.cimports.evermatch.algorithms.static.solvers import maximise
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.intrinsics import prefetch
from cython.cimports.evermatch.graph.mates import FormerMate
from cython.cimports.evermatch.graph.vertex import NONE, Edge
from cython.cimports.evermatch.runtime.engine import Engine
from cython.cimports.libc.limits import LLONG_MAX
from cython.cimports.libcpp.vector import vector

from evermatch.runtime.results import Guarantee

SEARCH_BUDGET = 64
"""Edges that a search may scan before it has to race the sleeper, or go to sleep itself."""


@cython.final
@cython.cclass
class Exact(Engine):
    forest: Forest
    searches: Searches
    repair: Repair
    budget: cython.longlong
    path: vector[Edge]  # (base, the odd vertex below it or NONE) along an augmenting path
    augmentations: cython.longlong
    sleeps: cython.longlong

    def __init__(self, stable: bool) -> None:
        self.budget = SEARCH_BUDGET

    @cython.cfunc
    def grow(self, count: cython.int) -> cython.void:
        if self.forest is None:
            self.forest = Forest(self.mates)
            self.searches = Searches(self.graph, self.forest, 2 * self.budget)
            self.repair = Repair(self.graph, self.forest)
        self.forest.state.resize(count, EVEN)  # an isolated vertex is a tree
        self.forest.grow(count)
        if self.sides:
            self.searches.sides = self.sides
            self.searches.sleeper_position.resize(count)

    @cython.cfunc
    def start(self, restoring: cython.bint) -> cython.void:
        if not self.graph.edge_count:
            return
        maximise(packed_copy(self.graph), self.mates)
        roots = cython.declare(vector[cython.int])
        for v in range(self.mates.of.size()):
            self.forest.state[v] = UNREACHED
            if self.mates.of[v] == NONE:
                self.forest.state[v] = EVEN | PENDING
                roots.push_back(v)
        # No search can meet another tree now, so the roots need not race each other.
        if self.sides:  # one by one, so that a side gets the chance to fall asleep
            for root in roots:
                self.sow(root)
                self.settle()
        else:  # from one queue, which makes the trees shallow
            self.searches.slots[SLEEPER].queue.swap(roots)
            self.gallai_edmonds()

    @cython.cfunc
    def edge_added(self, u: cython.int, v: cython.int) -> cython.void:
        state = self.forest.state.data()
        if (state[u] | state[v]) & PENDING and self.sides:
            self.wake_if_new(u)
            self.wake_if_new(v)
        if not state[u] & EVEN:
            u, v = v, u
            if not state[u] & EVEN:
                return
        if state[v] & ODD:
            state[v] |= SHARED
            if self.mates.of[u] == NONE and not state[u] & PENDING:
                self.repair.hang(v, u)  # shallow trees make short paths
        elif state[v] & EVEN:
            if base_of(self.forest, u) != base_of(self.forest, v):
                self.join(u, v)
                self.settle()
        elif not state[u] & PENDING:
            self.plant(u, v)
            self.settle()

    @cython.cfunc
    def edge_removed(self, u: cython.int, v: cython.int, was_matched: cython.bint) -> cython.void:
        state = self.forest.state.data()
        if state[v] & ODD:
            u, v = v, u
        if state[u] & ODD:
            if was_matched:
                # v roots its subtree, and u is the end of an augmenting path through its parent.
                state[u] = EVEN | (state[u] & SHARED)
                x: cython.int = self.forest.nodes[u].parent
                if state[u] & SHARED and self.mates.of[x] != NONE:
                    x = self.repair.nearby_root(u, 0, x)
                self.augment(u, x)
            elif state[v] & EVEN and self.forest.nodes[u].parent == v:
                self.repair.orphan(u)
                self.mend()
            else:
                return
        elif state[u] & state[v] & EVEN:
            if not was_matched and not self.forest.holds_blossom_together(u, v):
                return
            base = base_of(self.forest, u)
            self.repair.erase_blossom(base)
            self.mend()
            self.sow(base)
            if was_matched:
                self.sow(u)
                self.sow(v)
        elif was_matched:
            self.sow(u)
            self.sow(v)
        else:
            return
        self.settle()

    @cython.cfunc
    @cython.exceptval(check=False)
    def wake_if_new(self, v: cython.int) -> cython.void:
        """A vertex that fell asleep and lost its edges may be back as a node of the other side."""
        if self.forest.state[v] & PENDING and degree(self.graph, v) == 1:
            self.searches.remove_from_sleeper(v)
            self.forest.state[v] &= ~PENDING

    @cython.cfunc
    def sow(self, v: cython.int) -> cython.int:
        """Make `v` even and start a search there."""
        self.forest.state[v] = EVEN | PENDING
        self.searches.open(v).queue.push_back(v)
        return 0

    @cython.cfunc
    def plant(self, x: cython.int, y: cython.int) -> cython.int:
        """Hang the unreached `y` below `x`, and start a search at its mate."""
        self.forest.state[x] |= HAS_CHILDREN
        return self.sow(extend(self.forest, x, y))

    @cython.cfunc
    def join(self, x: cython.int, y: cython.int) -> cython.int:
        """Deal with a bridge while no search is under way."""
        base = self.forest.common_base(x, y)
        if base == NONE:
            return self.augment(x, y)
        return self.searches.shrink(x, y, base, cython.address(self.searches.open(base).queue))

    @cython.cfunc
    def augment(self, x: cython.int, y: cython.int) -> cython.int:
        """Flip the path that the bridge x-y closes, and take both trees off their roots."""
        self.augmentations += 1
        self.record_path(x)
        self.record_path(y)
        self.forest.trace_to_root(x)
        self.forest.trace_to_root(y)
        self.forest.new_pairs.push_back(Edge(x, y))
        self.searches.retreat(cython.address(self.repair.loose))
        state = self.forest.state.data()
        # Each odd vertex on the path is about to be paired with its parent. If that is a lone
        # even vertex, the two keep their labels and the subtree: they only need a new parent.
        for step in self.path:
            base: cython.int = step.u
            odd: cython.int = step.v
            if state[base] == UNREACHED:
                continue
            if odd != NONE and state[odd] & ODD and not state[base] & IN_BLOSSOM:
                self.repair.orphan(odd)
                if self.mates.of[base] != NONE:
                    state[self.mates.of[base]] |= SHARED
            else:
                if odd != NONE:
                    self.repair.erase(odd)
                self.repair.erase_blossom(base)
        self.path.clear()
        self.forest.flip_traced()
        return self.mend()

    @cython.cfunc
    def record_path(self, x: cython.int) -> cython.int:
        odd: cython.int = NONE
        while True:
            base = base_of(self.forest, x)
            self.path.push_back(Edge(base, odd))
            odd = self.mates.of[base]
            if odd == NONE:
                return 0
            x = self.forest.nodes[odd].parent

    @cython.cfunc
    def mend(self) -> cython.int:
        """After erasing: leave no label without a root, and no search without a seed."""
        if not self.repair.orphans.empty():
            self.repair.place_orphans()
        self.searches.drop_erased(cython.address(self.repair.unqueued))
        return 0

    @cython.cfunc
    def replant(self) -> cython.int:
        """Start a search wherever a scanned even vertex is next to an erased one."""
        state = self.forest.state.data()
        for y in self.repair.loose:
            if state[y] == UNREACHED:
                x = self.repair.even_neighbour(y)
                if x == NONE:
                    continue
                self.plant(x, y)
            state[y] |= SHARED
        self.repair.loose.clear()
        return 0

    @cython.cfunc
    def settle(self) -> cython.int:
        """Search until the pending vertices are all in one blossom, or on one side."""
        patience = self.budget
        while True:
            self.replant()
            if self.searches.count > 1 and self.race(patience):
                self.augment(self.searches.bridge.u, self.searches.bridge.v)
            elif self.searches.at_rest():
                break
            else:
                self.fall_asleep()
                patience = min(2 * patience + 1, LLONG_MAX // 4)
        self.searches.sightings.clear()
        self.edges_scanned = self.searches.edges_scanned + self.repair.edges_scanned
        return 0

    @cython.cfunc
    def race(self, patience: cython.longlong) -> cython.bint:
        """Advance the searches in step, the sleeper only if the budget is not enough.

        True if two trees met. Otherwise all are exhausted, but for those of one camp.
        """
        if self.sides and patience == self.budget and self.searches.may_join_sleeper():
            return False  # they displace nobody, so they need not try to finish first
        allowance = self.budget
        while True:
            index: cython.int
            for index in range(self.searches.count - 1, SLEEPER, -1):
                if self.searches.advance(index, allowance):
                    return True
            if self.searches.count == 1:
                return False
            if allowance >= patience and self.searches.cannot_meet():
                return False
            if self.searches.advance(SLEEPER, allowance):
                return True
            if allowance >= patience and self.searches.cannot_meet():
                return False
            allowance += allowance // 4 + 1

    @cython.cfunc
    def fall_asleep(self) -> cython.int:
        """Take the remaining searches back to their seeds, and leave those to the sleeper.

        A vertex that was odd may have an even neighbour which nobody will scan again, so it
        has to look before it sleeps. If it finds one, `settle` has another round to go.
        """
        self.sleeps += 1
        sleeper = cython.address(self.searches.slots[SLEEPER])
        self.searches.retreat(cython.address(self.repair.loose))
        self.searches.merge_into_sleeper()
        state = self.forest.state.data()
        top = self.searches.top(sleeper)
        while self.searches.checked < sleeper.queue.size():
            v: cython.int = sleeper.queue[self.searches.checked]
            if state[v] & SHARED:
                self.searches.edges_scanned += degree(self.graph, v)
                for x in neighbours(self.graph, v)[: degree(self.graph, v)]:
                    if state[x] & EVEN and base_of(self.forest, x) != top:
                        return self.join(v, x)
                state[v] &= ~SHARED
            self.searches.checked += 1
        return 0

    @cython.cfunc
    def gallai_edmonds(self) -> cython.p_uchar:
        self.searches.advance(SLEEPER, LLONG_MAX)
        self.searches.sightings.clear()
        self.edges_scanned = self.searches.edges_scanned + self.repair.edges_scanned
        return self.forest.state.data()

    @cython.cfunc
    def guarantee(self) -> object:
        return Guarantee(maximal=True, ratio=1.0)

    @cython.cfunc
    def counters(self) -> dict:
        return {
            "augmentations": self.augmentations,
            "adoptions": self.repair.adoptions,
            "sleeps": self.sleeps,
            "path_steps": self.forest.steps,
        }

    @cython.cfunc
    def check_invariants(self) -> cython.void:
        check_forest(self.searches)

    @cython.cfunc
    def restore_mates(self, former: cython.pointer[vector[FormerMate]]) -> cython.void:
        """Erase the vertices whose mates change, put the mates back, and let the forest heal."""
        state = self.forest.state.data()
        roots = cython.declare(vector[cython.int])
        for entry in former[0]:
            if entry.mate == NONE:
                roots.push_back(entry.vertex)
            if state[entry.vertex] & EVEN:
                base = base_of(self.forest, entry.vertex)
                odd: cython.int = self.mates.of[base]
                if odd == NONE:
                    roots.push_back(base)
                else:
                    state[odd] |= SHARED  # with its parent
                    self.repair.erase(odd)
                self.repair.erase_blossom(base)
        self.mend()
        for entry in former[0]:
            self.mates.unmatch(entry.vertex)
        for entry in former[0]:
            if entry.mate > entry.vertex:
                self.mates.match(entry.vertex, entry.mate)
        for v in roots:
            if self.mates.of[v] == NONE and state[v] == UNREACHED:
                self.sow(v)
        self.settle()

    @cython.cfunc
    @cython.exceptval(check=False)
    def expect(self, u: cython.int, v: cython.int) -> cython.void:
        prefetch(cython.address(self.forest.state[u]))
        prefetch(cython.address(self.forest.state[v]))
        prefetch(cython.address(self.forest.nodes[u]))
        prefetch(cython.address(self.forest.nodes[v]))
