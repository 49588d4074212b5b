"""Dijkstra's algorithm in the residual graph, with reduced costs as lengths.

The tree holds the cheapest ways to find its root one more mate. The vertices on the root's side are
bidders, and the others objects. A bidder may take an object along an open edge, at the cost of its
slack. A full object must then give up one of its mates, at the cost of that pair's surplus, and
this mate is the next bidder. An exit is a vertex where a path can end, with an arc to the sink:

- an object with residual capacity, which gives up nobody, at what its price lacks of its upper
  bound, and
- any bidder, which does without, at what its price has above its lower bound.

For a member of a group, that arc leads to the group's node instead. A group of objects is an exit
if it has residual capacity, and otherwise leads on to the members that can give up a mate. A group
of bidders is an exit at the cost of its price, and leads on to the members that can take one more.
The root's own group is an exit for nothing, since the root takes the place that is given up there.

Let each bidder within some radius lower its price by what it lacks of that radius, and each object
raise its own likewise, and so their groups. No reduced cost turns negative, and those on the
shortest paths within the radius become 0. So the pairs on such a path can be exchanged for its
other edges.

Equal distances are the rule where weights are few. They bypass the heap, and are scanned breadth
first, which finds the path that moves the fewest pairs.
"""

import cython
from cython.cimports.evermatch.algorithms.assignment.market import (
    Market,
    bidding_side,
)
from cython.cimports.evermatch.algorithms.assignment.potentials import (
    OPEN,
    PAIRED,
    Ranked,
    cost_of_fewer,
    cost_of_more,
    gain_of,
    group_at,
    queue_for,
    set_price,
    slack_of,
    unmarked_gain,
    upper_bound_of,
)
from cython.cimports.evermatch.algorithms.assignment.sieve import Sieve, note_offer
from cython.cimports.evermatch.graph.adjacency import Graph, degree, neighbours
from cython.cimports.evermatch.graph.intrinsics import prefetch
from cython.cimports.evermatch.graph.marks import bonus_of, is_marked
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.weights import weights_at
from cython.cimports.evermatch.graph.wide import NEVER, Wide
from cython.cimports.libcpp.algorithm import pop_heap, push_heap

# A hub's degree over that of a neighbour whose scan by `centre` is cheap beside what it saves.
SMALL_FACTOR = cython.declare(cython.int, 4)
# The sieve has a cost for each bidder, and begins with a pass over the vertices. It pays ...
DENSE_DEGREE = cython.declare(cython.int, 32)  # for a bidder with more edges than this,
DENSE_SHARE = cython.declare(cython.double, 0.25)  # once a search gets to so many for each vertex.


class Tree:
    """Its memory is kept from one search to the next, and clearing costs what was reached."""

    def __cinit__(self) -> None:
        self.sieve = Sieve()

    def clear(self, market: Market, side: cython.int) -> cython.void:
        for v in self.reached:
            self.labels[v].distance = NEVER
        self.first_group, self.root, self.home = market.price.size(), NONE, NONE
        if self.labels.size() < market.price.size() + market.group_price.size():
            self.labels.resize(
                market.price.size() + market.group_price.size(), Label(NEVER, 0, NONE)
            )
        self.reached.clear()
        self.ties.clear()
        self.heap.clear()
        self.drawn.clear()
        self.sieve.clear(side)
        self.is_lazy[0] = self.is_lazy[1] = True
        self.side = side
        self.radius = 0
        self.next_tie = 0
        self.effort = 0
        self.exit_distance = self.horizon = self.meeting_distance = NEVER
        self.opposite = cython.NULL

    def plant(self, market: Market, item: cython.int) -> cython.int:
        """Start afresh from a vertex with residual capacity, or from ~group."""
        self.clear(market, bidding_side(market, item))
        if item < 0:
            return self.reach_group(market, ~item, 0, NONE)
        self.root = item
        if group_at(market, item) != NONE:
            self.home = self.first_group + group_at(market, item)
        return self.reach(market, item, 0, NONE, 0)

    def reach(
        self,
        market: Market,
        v: cython.int,
        distance: Wide,
        parent: cython.int,
        weight: cython.double,
    ) -> cython.int:
        """Note a shorter way to `v`. An exit counts at once, so that it bounds the search early."""
        relabel(self, v, Label(distance, weight, parent))
        way_out: Wide = NEVER
        if market.sides[0][v] == self.side:
            if v == self.root:
                way_out = market.price[v] - upper_bound_of(market, v)
            else:
                way_out = distance + cost_of_fewer(market, v)
            prefetch(cython.address(market.graph.adjacent[v]))
            prefetch(cython.address(market.weights.rows[v]))
        elif market.pairs.residual[v]:
            way_out = distance + cost_of_more(market, v)
        else:
            prefetch(cython.address(market.pairs.graph.adjacent[v]))
            prefetch(cython.address(market.pairs.weights.rows[v]))
        group = group_at(market, v)
        if group == NONE:
            note_exit(self, v, way_out)
        elif way_out < min(self.horizon, self.labels[self.first_group + group].distance):
            self.reach_group(market, group, way_out, v)
        return self.schedule(v, distance)

    def reach_group(
        self, market: Market, group: cython.int, distance: Wide, member: cython.int
    ) -> cython.int:
        node, residual = self.first_group + group, market.pairs.groups[group].residual
        relabel(self, node, Label(distance, 0, member))
        if market.pairs.groups[group].side != self.side:
            note_exit(self, node, distance if residual > 0 else NEVER)
        elif node == self.home or residual < 0:
            note_exit(self, node, distance)
        else:
            note_exit(self, node, distance + market.group_price[group])
        return self.schedule(node, distance)

    def schedule(self, item: cython.int, distance: Wide) -> cython.int:
        if distance == self.radius:
            self.ties.push_back(item)
        elif distance < self.horizon:
            self.heap.push_back(Ranked(-distance, item))
            push_heap(self.heap.begin(), self.heap.end())
        return 0

    def advance(self, limit: Wide) -> cython.bint:
        """Widen the radius to the nearest unscanned vertex, or the limit. True if that is less."""
        if self.next_tie == self.ties.size():
            self.ties.clear()
            self.next_tie = 0
            self.radius = limit
            while not self.heap.empty():
                distance: Wide = -self.heap.front().first
                v: cython.int = self.heap.front().second
                if distance >= limit or distance > self.radius:
                    break
                pop_heap(self.heap.begin(), self.heap.end())
                self.heap.pop_back()
                if v < 0 or distance == self.labels[v].distance:  # else a shorter way was found
                    self.radius = distance
                    self.ties.push_back(v)
        return self.radius < limit

    def scan_next(self, market: Market) -> cython.int:
        """After `advance`: scan a node at the radius and return it, or a hub's edge and NONE."""
        v = self.ties[self.next_tie]
        self.next_tie += 1
        if v < 0:
            self.draw_edge(market, ~v)
            return NONE
        if v >= self.first_group:
            self.scan_group(market, v)
            return v
        if self.next_tie < self.ties.size():
            fetch_edges(self, market, self.ties[self.next_tie])
        elif not self.heap.empty():
            fetch_edges(self, market, self.heap.front().second)
        side: cython.int = market.sides[0][v]
        kind: cython.int = OPEN if side == self.side else PAIRED
        queue: cython.int = queue_for(market, v, kind) if self.is_lazy[side] else NONE
        if queue != NONE:
            self.queues.push_back(queue)
            self.await_edge(market, queue)
        else:
            scanned = self.scan_bidder(market, v) if kind == OPEN else self.scan_object(market, v)
            self.effort += scanned
            market.edges_scanned += scanned
        return v

    def scan_bidder(self, market: Market, u: cython.int) -> cython.int:
        adjacent, weights = neighbours(market.graph, u), weights_at(market.weights, u)
        price = market.price.data()
        start: Wide = self.radius + price[u]
        has_marks = is_marked(market.marks, u)
        if has_marks:  # they go first, so that the loop below need not look for them
            self.scan_marked(market, u, market.marks.anchored)
            self.scan_marked(market, u, market.marks.pinned)
        count = degree(market.graph, u)
        if (
            count > market.threshold_factor * DENSE_DEGREE
            and self.effort + count > market.threshold_factor * DENSE_SHARE * self.first_group
            and market.scale.boost == 1
        ):
            return self.scan_dense(market, u)
        for i in range(count):
            v = adjacent[i]
            distance: Wide = start + price[v] - unmarked_gain(market, weights[i])
            if distance >= self.horizon or distance >= self.labels[v].distance:
                continue
            if has_marks and bonus_of(market.marks, u, v):
                continue
            # The sign of the slack tells whether an edge is a pair, unless it is 0.
            if distance > self.radius or (
                distance == self.radius and not market.pairs.graph.has_edge(u, v)
            ):
                self.reach(market, v, distance, u, weights[i])
                if self.horizon <= self.radius:
                    return i + 1
        return count

    def scan_dense(self, market: Market, u: cython.int) -> cython.int:
        """`scan_bidder`, for the edges that pass the sieve."""
        adjacent, weights = neighbours(market.graph, u), weights_at(market.weights, u)
        start: Wide = self.radius + market.price[u]
        sieve = self.sieve
        sieve.begin(market, u, start, self.horizon, next_bidder(self, market))
        while passed := sieve.sift(market, self.horizon):
            for i in sieve.sifting.passed[:passed]:
                v = adjacent[i]
                distance: Wide = start + market.price[v] - unmarked_gain(market, weights[i])
                if distance < self.radius or bonus_of(market.marks, u, v):
                    continue
                if distance == self.radius and market.pairs.graph.has_edge(u, v):
                    continue
                note_offer(sieve, v, weights[i])
                if distance < self.horizon and distance < self.labels[v].distance:
                    self.reach(market, v, distance, u, weights[i])
                    if self.horizon <= self.radius:
                        return i + 1
        return degree(market.graph, u)

    def scan_object(self, market: Market, v: cython.int) -> cython.int:
        mates, weights = neighbours(market.pairs.graph, v), weights_at(market.pairs.weights, v)
        price = market.price.data()
        start: Wide = self.radius - price[v]
        for i in range(degree(market.pairs.graph, v)):
            u = mates[i]
            distance: Wide = start - price[u] + gain_of(market, u, v, weights[i])
            if distance < self.horizon and distance < self.labels[u].distance:
                self.reach(market, u, distance, v, weights[i])
                if self.horizon <= self.radius:
                    return i + 1
        return degree(market.pairs.graph, v)

    def scan_marked(self, market: Market, u: cython.int, marked: Graph) -> cython.int:
        for v in neighbours(marked, u)[: degree(marked, u)]:
            if market.pairs.graph.has_edge(u, v):
                continue
            weight = market.weights.find(u, v)
            if weight != cython.NULL:
                distance: Wide = self.radius + slack_of(market, u, v, weight[0])
                if distance < self.horizon and distance < self.labels[v].distance:
                    self.reach(market, v, distance, u, weight[0])
        return 0

    def scan_group(self, market: Market, node: cython.int) -> cython.int:
        group = cython.address(market.pairs.groups[node - self.first_group])
        if self.is_lazy[0] or self.is_lazy[1]:  # an opposite tree sees these arcs from the members
            kind: cython.int = OPEN if group.side == self.side else PAIRED
            queue = market.group_queue_of(node - self.first_group, kind)
            if queue != NONE:
                self.queues.push_back(queue)
                return self.await_edge(market, queue)
        for v in group.members:
            self.effort += 1
            market.edges_scanned += 1
            distance: Wide = NEVER
            if group.side != self.side:
                if degree(market.pairs.graph, v):
                    distance = self.radius + cost_of_fewer(market, v)
            elif market.pairs.residual[v]:
                distance = self.radius + cost_of_more(market, v)
            if distance < self.horizon and distance < self.labels[v].distance:
                self.reach(market, v, distance, node, 0)
                if self.horizon <= self.radius:
                    break
        return 0

    def await_edge(self, market: Market, queue: cython.int) -> cython.int:
        """Come back to a hub when the radius has grown to its next edge."""
        cost: Wide = market.cheapest(queue)
        return self.schedule(
            ~queue, self.labels[node_of(self, market.queues[queue].owner)].distance + cost
        )

    def draw_edge(self, market: Market, queue: cython.int) -> cython.int:
        hub, v = market.queues[queue].owner, market.draw(queue)
        self.effort += 1
        if self.radius < self.labels[v].distance:
            self.reach(market, v, self.radius, node_of(self, hub), market.queues[queue].weight)
            if hub >= 0 and degree(market.graph, v) <= degree(market.graph, hub) // SMALL_FACTOR:
                self.drawn.push_back(v)
        return self.await_edge(market, queue)

    def stop(self, market: Market) -> cython.int:
        """It grows no further. This must come before any change of prices or pairs."""
        for queue in self.queues:
            market.put_back(queue)
        self.queues.clear()
        return 0

    def reprice(self, market: Market, radius: Wide) -> cython.int:
        """All that is nearer than `radius` must have been scanned, and no exit may be."""
        for v in self.reached:
            step: Wide = radius - self.labels[v].distance
            if step > 0 and v >= self.first_group:
                group = v - self.first_group
                are_bidders: cython.bint = market.pairs.groups[group].side == self.side
                market.group_price[group] += -step if are_bidders else step
            elif step > 0:
                is_bidder: cython.bint = market.sides[0][v] == self.side
                set_price(market, v, market.price[v] + (-step if is_bidder else step))
        return 0

    def flip_path(self, market: Market, v: cython.int) -> cython.int:
        """Exchange the pairs on the path from `v` to the root for its other edges."""
        while self.labels[v].parent != NONE:
            parent = self.labels[v].parent
            if max(v, parent) >= self.first_group:
                pass  # the flow on a member's arc is its number of mates
            elif market.sides[0][v] == self.side:
                market.release(parent, v)
            else:
                market.take(parent, v, self.labels[v].weight)
            v = parent
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def next_bidder(tree: Tree, market: Market) -> cython.int:
    """The one that will probably be scanned next, or NONE."""
    v: cython.int = NONE
    if tree.next_tie < tree.ties.size():
        v = tree.ties[tree.next_tie]
    elif not tree.heap.empty():
        v = tree.heap.front().second
    if not 0 <= v < tree.first_group:
        return NONE
    if market.sides[0][v] == tree.side:
        return v
    return neighbours(market.pairs.graph, v)[0] if degree(market.pairs.graph, v) else NONE


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def fetch_edges(tree: Tree, market: Market, item: cython.int) -> cython.void:
    """A search mostly waits for memory, so ask early for what will probably be scanned next."""
    if 0 <= item < tree.first_group and market.sides[0][item] == tree.side:
        prefetch(neighbours(market.graph, item))
        prefetch(weights_at(market.weights, item))


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def relabel(tree: Tree, node: cython.int, label: Label) -> cython.int:
    if tree.labels[node].distance == NEVER:
        tree.reached.push_back(node)
    tree.labels[node] = label
    if tree.opposite and label.distance + tree.opposite[node].distance < tree.meeting_distance:
        tree.meeting, tree.meeting_distance = node, label.distance + tree.opposite[node].distance
        tree.horizon = min(tree.horizon, tree.meeting_distance)
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def note_exit(tree: Tree, node: cython.int, distance: Wide) -> cython.void:
    if distance < tree.exit_distance:
        tree.exit, tree.exit_distance = node, distance
        if not tree.opposite:
            tree.horizon = distance


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def node_of(tree: Tree, item: cython.int) -> cython.int:
    return item if item >= 0 else tree.first_group + ~item
