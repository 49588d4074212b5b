"""Breadth-first searches that grow the forest side by side, and can be taken back.

A search starts at an even vertex, its *seed*, and has a queue of its own, so the engine can
share the work out evenly. Its queue also records what it has labelled. Searches start only
from the settled forest, so each vertex that one has labelled is either in its seed's blossom
or in a subtree that holds nothing else. `retreat` erases those subtrees without scanning them.

Once a search is far from its seed, it *postpones* the blossoms that lie within its own subtree
until its queue runs dry. Most long searches meet another before then, having scanned half the
vertices and shrunk nothing.
"""

import cython
from cython.cimports.evermatch.algorithms.blossoms.forest import (
    EVEN,
    LABEL,
    ODD,
    UNREACHED,
    base_of,
    extend,
)
from cython.cimports.evermatch.algorithms.exact.flags import HAS_CHILDREN, PENDING, SHARED
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.intrinsics import prefetch
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.libcpp.vector import vector


class Searches:
    def __cinit__(self, graph: Graph, forest: Forest, nearby: cython.longlong) -> None:
        self.graph = graph
        self.forest = forest
        self.nearby = nearby
        self.slots.resize(1)
        self.count = 1

    def open(self, seed: cython.int) -> cython.pointer[Search]:
        """A new search below an even vertex. Its queue is empty."""
        if self.count == self.slots.size():
            self.slots.resize(self.count + 1)
        search = cython.address(self.slots[self.count])
        self.count += 1
        search.seed = seed
        return search

    def close(self, index: cython.int) -> cython.void:
        """Forget a search. The last one takes its slot, unless that is the sleeper's."""
        search = cython.address(self.slots[index])
        search.queue.clear()
        search.postponed.clear()
        if index == SLEEPER:
            self.checked = 0
        else:
            self.count -= 1
            last = cython.address(self.slots[self.count])
            search.queue.swap(last.queue)
            search.postponed.swap(last.postponed)
            search.seed = last.seed
            search.mark = last.mark
            search.head = last.head
            search.kept = last.kept
            search.work = last.work
            search = last
        search.head = search.kept = search.work = 0

    def advance(self, index: cython.int, allowance: cython.longlong) -> cython.int:
        """Scan while the search's work stays within `allowance`; a hub waits for its turn.

        True if it stopped at an edge to another tree, which is then in `bridge`.
        """
        search = cython.address(self.slots[index])
        if search.head == 0:
            search.mark = self.forest.new_mark()
        while search.head < search.queue.size():
            x: cython.int = search.queue[search.head]
            work = search.work + degree(self.graph, x) + 1
            if work > allowance:
                return False
            search.work = work
            if self.scan(x, search):
                return True
            search.head += 1
            due = work <= self.nearby or search.head == search.queue.size()
            if due and self.catch_up(search):
                return True
        self.finish(index)
        return False

    def scan(self, x: cython.int, search: cython.pointer[Search]) -> cython.int:
        """Grow the tree at `x`, and notice at once an edge to another search or an older tree."""
        forest = self.forest
        state = forest.state.data()
        nodes = forest.nodes.data()
        mark: cython.int = search.mark
        nodes[x].mark = mark
        self.edges_scanned += degree(self.graph, x)
        for y in neighbours(self.graph, x)[: degree(self.graph, x)]:
            if state[y] == UNREACHED:
                even = extend(forest, x, y)
                state[even] = EVEN | PENDING
                nodes[even].mark = mark
                search.queue.push_back(even)
                prefetch(cython.address(self.graph.adjacent[even]))
            elif nodes[x + (y - x) * (state[y] & EVEN)].mark == mark:  # x stands in for an odd y
                search.postponed.push_back(Edge(x, y))
            elif self.cross(x, y, search):
                return True
            else:
                nodes[x].mark = mark  # the climb has overwritten it
        state[x] &= ~(PENDING | SHARED)
        return False

    def catch_up(self, search: cython.pointer[Search]) -> cython.int:
        state = self.forest.state.data()
        for edge in search.postponed:
            if state[edge.v] & EVEN:
                if self.cross(edge.u, edge.v, search):
                    return True
            elif edge.v != self.forest.mates.of[edge.u]:
                state[edge.v] |= SHARED
                self.sightings.push_back(edge)
        search.postponed.clear()
        return False

    def cross(self, x: cython.int, y: cython.int, search: cython.pointer[Search]) -> cython.int:
        """Follow an edge between even vertices. True if they are in different trees."""
        if base_of(self.forest, x) == base_of(self.forest, y):
            return False
        base = self.forest.common_base(x, y)
        if base == NONE:
            self.bridge = Edge(x, y)
            return True
        return self.shrink(x, y, base, cython.address(search.queue))

    def shrink(
        self,
        x: cython.int,
        y: cython.int,
        base: cython.int,
        queue: cython.pointer[vector[cython.int]],
    ) -> cython.int:
        first = queue.size()
        self.forest.shrink(x, y, base, queue)
        for i in range(first, queue.size()):
            self.forest.state[queue[0][i]] |= PENDING
        return 0

    def finish(self, index: cython.int) -> cython.void:
        """What an exhausted search has labelled becomes part of the settled forest."""
        search = cython.address(self.slots[index])
        for i in range(search.kept, search.queue.size()):
            v: cython.int = search.queue[i]
            odd: cython.int = self.forest.mates.of[v]
            if odd != NONE and self.forest.state[odd] & ODD:
                self.forest.state[self.forest.nodes[odd].parent] |= HAS_CHILDREN
        self.close(index)

    def retreat(self, loose: cython.pointer[vector[cython.int]]) -> cython.int:
        """Take every search back to its seed's blossom.

        Appends to `loose` the erased vertices that a finished search relied on being odd.
        """
        for index in range(self.count):
            if not self.slots[index].queue.empty():
                self.retract(cython.address(self.slots[index]))
        state = self.forest.state.data()
        for seen in self.sightings:
            if state[seen.u] & (LABEL | PENDING) == EVEN and state[seen.v] == UNREACHED:
                loose.push_back(seen.v)
        self.sightings.clear()
        return 0

    def retract(self, search: cython.pointer[Search]) -> cython.void:
        state = self.forest.state.data()
        for i in range(min(search.head, search.kept)):
            state[search.queue[i]] |= PENDING
        top = self.top(search)
        for i in range(search.kept, search.queue.size()):
            v: cython.int = search.queue[i]
            if state[v] != UNREACHED and base_of(self.forest, v) == top:
                state[v] |= PENDING
                search.queue[search.kept] = v
                search.kept += 1
            else:
                state[v] = state[self.forest.mates.of[v]] = UNREACHED
        search.queue.resize(search.kept)
        search.postponed.clear()
        search.head = search.work = 0

    def top(self, search: cython.pointer[Search]) -> cython.int:
        """The base of the seed's blossom."""
        return NONE if search.seed == NONE else base_of(self.forest, search.seed)

    def drop_erased(self, unqueued: cython.pointer[vector[cython.int]]) -> cython.void:
        """After a retreat or at rest: forget the pending vertices that a repair has erased."""
        if unqueued.empty():
            return
        if self.sides:
            for v in unqueued[0]:
                self.remove_from_sleeper(v)
        unqueued.clear()
        index: cython.int
        for index in range(self.count - 1, -1, -1):
            search = cython.address(self.slots[index])
            if search.seed == NONE or search.queue.empty():
                continue
            if self.forest.state[search.seed] == UNREACHED:
                self.close(index)

    def remove_from_sleeper(self, v: cython.int) -> cython.void:
        """In a bipartite graph, where its vertices come and go one by one."""
        sleeper = cython.address(self.slots[SLEEPER])
        position: cython.size_t = self.sleeper_position[v]
        if position >= sleeper.queue.size() or sleeper.queue[position] != v:
            return
        all_checked = self.checked == sleeper.queue.size()
        sleeper.queue[position] = sleeper.queue.back()
        self.sleeper_position[sleeper.queue.back()] = position
        sleeper.queue.pop_back()
        sleeper.kept = sleeper.queue.size()
        self.checked = sleeper.kept if all_checked else min(self.checked, position)

    def at_rest(self) -> cython.bint:
        """Whether no search is open, and the sleeper has not stirred."""
        sleeper = cython.address(self.slots[SLEEPER])
        return self.count == 1 and sleeper.head == 0 and self.checked == sleeper.queue.size()

    def camp(self, search: cython.pointer[Search]) -> cython.int:
        """No augmenting path joins two searches of one camp: a blossom, or a side."""
        if not self.sides:
            return self.top(search)
        return self.sleeping_side if search.seed == NONE else self.sides[0][search.seed]

    def cannot_meet(self) -> cython.bint:
        """Whether the open searches, and the sleeper if any, are all of one camp."""
        camp = self.camp(cython.address(self.slots[self.count - 1]))
        for index in range(self.count - 1):
            search = cython.address(self.slots[index])
            if not search.queue.empty() and self.camp(search) != camp:
                return False
        return True

    def may_join_sleeper(self) -> cython.bint:
        return not self.slots[SLEEPER].queue.empty() and self.cannot_meet()

    def merge_into_sleeper(self) -> cython.int:
        """After a retreat to one camp: leave all its pending vertices to the sleeper."""
        sleeper = cython.address(self.slots[SLEEPER])
        while self.count > 1:
            search = cython.address(self.slots[self.count - 1])
            sleeper.seed = search.seed
            if self.sides:
                self.sleeping_side = self.camp(search)
                sleeper.seed = NONE
            for v in search.queue:
                if self.sides:
                    self.sleeper_position[v] = sleeper.queue.size()
                sleeper.queue.push_back(v)
            self.close(self.count - 1)
        sleeper.kept = sleeper.queue.size()
        return 0
