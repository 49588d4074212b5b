"""The prices, or node potentials, and for each hub two lazy heaps of its edges by reduced cost.

A course may have ten thousand students, and a search that passes through it wants only the few
that are cheapest to move. So a hub gets two queues, of its pairs and of its other, open edges.
An open edge costs its slack, and a pair its surplus. The key leaves out the hub's own price, which
is the same for all, so that can change for free.

A large group is a hub too. Its open edges lead to the members that can take one more mate, and its
pairs to those that can give one up.

The queues are lazy. Every edge of the kind has an entry whose key is no more than its true one, and
there may be any number of outdated entries. So whatever lowers a key adds an entry, whatever raises
one does nothing, and an entry is checked when it comes to the top. A queue is built only for a hub
that has been scanned several times, and dropped when it is mostly outdated. That bounds its memory,
and what it can cost beyond the scans that it replaces.

Among equal keys, neighbours at which a path can end come first, and those that a search has drawn
go to the back. Otherwise dead ends would gather in front, for every search to go through.
"""

import cython
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.weights import weights_at
from cython.cimports.evermatch.graph.wide import NEVER, Wide
from cython.cimports.evermatch.runtime.capacity_engine import CapacityEngine
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.algorithm import make_heap, pop_heap, push_heap, sort, unique

from evermatch.errors import StateError

TURN = cython.declare(int64_t, 1 << 32)  # in an Entry: one turn, above the neighbour's 32 bits
MOST_TURNS = cython.declare(int64_t, 1 << 30)  # then they start again, to fit the other 32
FIRST_DRAWN_TURN = cython.declare(int64_t, 2)  # exits have the turn 0, and other new entries 1
# A queue saves scans of its hub, but each neighbour must then report its price to it. It pays ...
SHORTEST_QUEUE = cython.declare(cython.int, 64)  # for more edges than this,
HUB_FACTOR = cython.declare(cython.int, 8)  # at this many times the average degree,
SCANS_BEFORE_QUEUE = cython.declare(cython.int, 8)  # once scans have cost as much as to build it.
OUTDATED_PER_EDGE = cython.declare(cython.size_t, 2)  # memory for old entries, against rebuilding


class Potentials(CapacityEngine):
    def grow(self, count: cython.int) -> cython.void:
        if self.pairs is None:
            raise StateError("this algorithm needs a graph with capacities")
        self.shortest_queue = cython.cast(cython.int, self.threshold_factor * SHORTEST_QUEUE)
        self.price.resize(count, -self.scale.bonus)
        self.queue_at.resize(place(count, 0), NONE)
        self.listed.resize(place(count, 0))

    def vertex_removed(self, v: cython.int) -> cython.void:
        self.price[v] = -self.scale.bonus
        if self.watching:
            self.repriced.push_back(v)
        for kind in range(2):
            self.listed[place(v, kind)] = False
            if self.queue_at[place(v, kind)] != NONE:
                queue = cython.address(self.queues[self.queue_at[place(v, kind)]])
                close(queue)
                queue.scans = 0

    def unit_divided(self, bits: cython.int) -> cython.void:
        self.reprice_all()
        factor: Wide = cython.cast(Wide, 1) << bits
        for v in range(self.price.size() if not self.behind else 0):
            self.price[v] *= factor
        for group in range(self.group_price.size() if not self.behind else 0):
            self.group_price[group] *= factor

    def price_of(self, v: cython.int) -> Wide:
        return self.price[v]

    def take(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        note_edge(self, u, v, weight, PAIRED)
        CapacityEngine.take(self, u, v, weight)
        note_member(self, u)
        return note_member(self, v)

    def release(self, u: cython.int, v: cython.int) -> cython.int:
        if not CapacityEngine.release(self, u, v):
            return False
        if not self.queues.empty() and self.weights.find(u, v):
            note_edge(self, u, v, self.weights.find(u, v)[0], OPEN)
        note_member(self, u)
        note_member(self, v)
        return True

    def hub_queue_of(self, v: cython.int, kind: cython.int) -> cython.int:
        average: cython.double = 2.0 * self.graph.edge_count / self.graph.vertex_count
        if degree(self.graph, v) < max(self.threshold_factor * HUB_FACTOR, 1.0) * average:
            return NONE  # its neighbours would spend more on telling it their prices
        self.hub_side = self.sides[0][v]
        return self.use_queue(cython.address(self.queue_at[place(v, kind)]), v, kind)

    def group_queue_of(self, group: cython.int, kind: cython.int) -> cython.int:
        if self.pairs.groups[group].members.size() <= self.shortest_queue:
            return NONE
        self.group_queue_at.resize(place(self.pairs.groups.size(), 0), NONE)
        return self.use_queue(cython.address(self.group_queue_at[place(group, kind)]), ~group, kind)

    def use_queue(self, position: cython.p_int, owner: cython.int, kind: cython.int) -> cython.int:
        if position[0] == NONE:
            self.queues.resize(self.queues.size() + 1)
            self.queues.back().owner, self.queues.back().kind = owner, kind
            position[0] = self.queues.size() - 1
        queue = cython.address(self.queues[position[0]])
        if not queue.limit:
            if queue.scans < self.threshold_factor * SCANS_BEFORE_QUEUE:
                queue.scans += 1
                return NONE
            if owner < 0:
                build_for_group(self, queue)
            else:
                build(self, queue)
        return position[0]

    def cheapest(self, index: cython.int) -> Wide:
        """Bring the cheapest edge that is not drawn to the top, and return its cost, or NEVER."""
        queue = cython.address(self.queues[index])
        hub, heap = queue.owner, cython.address(queue.heap)
        while not heap.empty():
            self.edges_scanned += 1
            stored: Wide = -heap.front().first
            v = cython.cast(cython.int, heap.front().second)
            key: Wide = present_key(self, queue, v)
            if key == stored:
                queue.neighbour = v
                price: Wide = self.price[hub] if hub >= 0 else self.group_price[~hub]
                return key - price if queue.kind == PAIRED else max(key + price, 0)
            pop_heap(heap.begin(), heap.end())
            if key > stored:
                heap.back().first = -key
                push_heap(heap.begin(), heap.end())
            else:  # the edge is gone, or has another entry
                heap.pop_back()
        return NEVER

    def draw(self, index: cython.int) -> cython.int:
        """Set the `cheapest` edge aside, and return its other end. Until `put_back`, no price and
        no pair may change."""
        queue = cython.address(self.queues[index])
        queue.drawn.push_back(queue.heap.front())
        pop_heap(queue.heap.begin(), queue.heap.end())
        queue.heap.pop_back()
        return queue.neighbour

    def put_back(self, index: cython.int) -> cython.int:
        queue = cython.address(self.queues[index])
        drawn = cython.address(queue.drawn)
        queue.searches += 1
        turn: int64_t = FIRST_DRAWN_TURN + queue.searches % MOST_TURNS
        for i in range(drawn.size()):
            drawn[0][i].second = cython.cast(cython.int, drawn[0][i].second) - turn * TURN
        sort(drawn.begin(), drawn.end())
        drawn.erase(unique(drawn.begin(), drawn.end()), drawn.end())
        for entry in queue.drawn:
            queue.heap.push_back(entry)
            push_heap(queue.heap.begin(), queue.heap.end())
        queue.drawn.clear()
        return 0

    def offer(
        self, u: cython.int, v: cython.int, weight: cython.double, kind: cython.int
    ) -> cython.int:
        """Enter `v` in the queue of `u`. True if there is one."""
        queue = open_queue(self, self.queue_at[place(u, kind)])
        if queue == cython.NULL:
            return False
        queue.heap.push_back(entry_for(self, u, v, weight, kind))
        push_heap(queue.heap.begin(), queue.heap.end())
        self.listed[place(v, kind)] = True
        return True

    def offer_member(self, v: cython.int, kind: cython.int) -> cython.int:
        at = place(group_at(self, v), kind)
        queue = open_queue(
            self, self.group_queue_at[at] if at < self.group_queue_at.size() else NONE
        )
        key: Wide = -NEVER if queue == cython.NULL else member_key(self, v, kind)
        if key != -NEVER:
            queue.heap.push_back(Entry(-key, v - TURN))
            push_heap(queue.heap.begin(), queue.heap.end())
        return 0

    def announce(self, v: cython.int, kind: cython.int) -> cython.int:
        """The edges of this kind at `v` have become cheaper."""
        edges = self.pairs.weights if kind == PAIRED else self.weights
        adjacent, weights = neighbours(edges.graph, v), weights_at(edges, v)
        self.listed[place(v, kind)] = False
        for i in range(degree(edges.graph, v)):
            if self.queue_at[place(adjacent[i], kind)] != NONE and (
                kind == PAIRED or not self.pairs.graph.has_edge(v, adjacent[i])
            ):
                self.offer(adjacent[i], v, weights[i], kind)
        self.edges_scanned += degree(edges.graph, v)
        return 0

    def close_queues(self) -> cython.void:
        for index in range(self.queues.size()):
            close(cython.address(self.queues[index]))

    def reprice_all(self) -> cython.int:
        """Until the next search, prices may be written directly."""
        self.close_queues()
        if self.watching:
            self.repriced.push_back(NONE)
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def place(v: cython.size_t, kind: cython.int) -> cython.size_t:
    return 2 * v + kind


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def key_of(
    potentials: Potentials, hub: cython.int, v: cython.int, weight: cython.double, kind: cython.int
) -> Wide:
    key: Wide = potentials.price[v] - gain_of(potentials, v, hub, weight)
    return -key if kind == PAIRED else key


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def entry_for(
    potentials: Potentials, hub: cython.int, v: cython.int, weight: cython.double, kind: cython.int
) -> Entry:
    is_exit: cython.bint = not cost_of_fewer(potentials, v)
    if kind == OPEN:
        is_exit = potentials.pairs.residual[v] > 0 and potentials.price[v] == upper_bound_of(
            potentials, v
        )
    return Entry(-key_of(potentials, hub, v, weight, kind), v if is_exit else v - TURN)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def member_key(potentials: Potentials, v: cython.int, kind: cython.int) -> Wide:
    """-NEVER if the group has no edge of this kind to it."""
    load = degree(potentials.pairs.graph, v)
    if kind == PAIRED:
        return potentials.price[v] - marginal_cost(potentials, v, load) if load else -NEVER
    if potentials.pairs.residual[v] <= 0:
        return -NEVER
    return marginal_cost(potentials, v, load + 1) - potentials.price[v]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def present_key(potentials: Potentials, queue: cython.pointer[Queue], v: cython.int) -> Wide:
    """-NEVER if the edge is gone or of the other kind. The queue keeps its weight."""
    if queue.owner < 0:
        is_member: cython.bint = group_at(potentials, v) == ~queue.owner
        return member_key(potentials, v, queue.kind) if is_member else -NEVER
    weight = potentials.pairs.weights.find(queue.owner, v)
    if queue.kind == OPEN:
        weight = potentials.weights.find(queue.owner, v) if weight == cython.NULL else cython.NULL
    if weight == cython.NULL:
        return -NEVER
    queue.weight = weight[0]
    return key_of(potentials, queue.owner, v, weight[0], queue.kind)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def open_queue(potentials: Potentials, position: cython.int) -> cython.pointer[Queue]:
    """The queue, if there is one that takes another entry. One that is too long is dropped."""
    if position == NONE or not potentials.queues[position].limit:
        return cython.NULL
    queue = cython.address(potentials.queues[position])
    if queue.heap.size() < queue.limit:
        return queue
    close(queue)
    queue.scans = 0
    return cython.NULL


@cython.cfunc
@cython.exceptval(-1)
def build_for_group(potentials: Potentials, queue: cython.pointer[Queue]) -> cython.int:
    members = cython.address(potentials.pairs.groups[~queue.owner].members)
    for v in members[0]:
        key: Wide = member_key(potentials, v, queue.kind)
        if key != -NEVER:
            queue.heap.push_back(Entry(-key, v - TURN))
    make_heap(queue.heap.begin(), queue.heap.end())
    queue.limit = queue.heap.size() + OUTDATED_PER_EDGE * members.size()
    potentials.edges_scanned += members.size()
    return 0


@cython.cfunc
@cython.exceptval(-1)
def build(potentials: Potentials, queue: cython.pointer[Queue]) -> cython.int:
    edges = potentials.pairs.weights if queue.kind == PAIRED else potentials.weights
    adjacent, weights = neighbours(edges.graph, queue.owner), weights_at(edges, queue.owner)
    for i in range(degree(edges.graph, queue.owner)):
        v = adjacent[i]
        if queue.kind == PAIRED or not potentials.pairs.graph.has_edge(queue.owner, v):
            queue.heap.push_back(entry_for(potentials, queue.owner, v, weights[i], queue.kind))
            potentials.listed[place(v, queue.kind)] = True
    make_heap(queue.heap.begin(), queue.heap.end())
    queue.limit = queue.heap.size() + OUTDATED_PER_EDGE * degree(edges.graph, queue.owner)
    potentials.edges_scanned += degree(edges.graph, queue.owner)
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def close(queue: cython.pointer[Queue]) -> cython.void:
    queue.heap.clear()
    queue.heap.shrink_to_fit()
    queue.limit = 0
