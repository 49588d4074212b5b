"""The search that restores optimality: Edmonds' alternating trees, two at a time.

A root is a free vertex whose y is above its floor. A tree grows from it along tight edges, with
even and odd nodes in turn. When nothing is tight, the tree's clock advances: y falls in even
nodes and rises in odd ones, and z does the opposite, twice as fast. Each event is a constraint
that would break if the clock went on:

    an edge from an even vertex to    an unlabelled node, matched     grow
                                      an even node of the same tree   shrink
                                      a free node, or the other tree  augment
    an even vertex at its floor                                       flip the path to it
    an odd blossom with z = 0                                         expand

The floor is treated as an edge as well, to one more vertex, the ground, whose y is 0.

Two roots are usually each other's cure, and two trees that meet halfway are far smaller than one
that goes all the way. Each has its own clock, and the one with fewer edges moves. They interact in
two numbers: an edge between even nodes bounds the sum of the clocks, and an edge from an even node
to an odd one bounds their difference, so that one tree may have to drag the other along.

An event's time is never later than the truth, and it is examined afresh when it comes up. So no
event is ever withdrawn. One that lies beyond a known end of the search is not even scheduled.

Weights are even, so all y in a tree have the same parity, and halving a slack within a tree is
exact. So it is between two trees that move together, since they do only at a tight edge.
"""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    EVEN,
    GROUND,
    ODD,
    UNLABELLED,
    Vertex,
    base_of,
    dual_of,
    first_of,
    is_blossom,
    join,
    leader_of,
    place,
    record,
    relabel,
    set_mate,
    size_of,
    top_of,
)
from cython.cimports.evermatch.algorithms.weighted.events import schedule, take_earliest
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.vertex import NONE, Edge
from cython.cimports.evermatch.graph.weights import weights_at
from cython.cimports.evermatch.graph.wide import NEVER, Wide

FETCHED_AHEAD = cython.declare(cython.size_t, 6)


class Search:
    """The two trees. Between runs nothing is labelled and both clocks are 0."""

    def __cinit__(self) -> None:
        self.trees.resize(2)
        self.raised.u = NONE

    def run(
        self, root: cython.int, other_root: cython.int, patience: cython.longlong
    ) -> cython.int:
        """Grow trees from one or two roots until some path is flipped.

        False if it gave up, after scanning more edges than `patience`. The duals stay feasible.
        """
        self.over = False
        self.meeting_time = NEVER
        self.mean_degree = 1 + 2 * self.graph.edge_count // self.nest.count
        for t in range(2):
            tree = cython.address(self.trees[t])
            tree.lead = tree.end_time = NEVER
            tree.effort = t * self.head_start
        self.make_even(0, top_of(self.nest, root))
        if other_root != NONE:
            self.make_even(1, top_of(self.nest, other_root))
        start = self.edges_scanned
        while not self.over and self.edges_scanned - start <= patience:
            self.step(other_root != NONE and self.trees[1].effort < self.trees[0].effort)
        self.erase()
        return self.over

    def step(self, t: cython.int) -> cython.int:
        """Do the next thing for tree t: end the search, scan a vertex, or let time pass."""
        tree = cython.address(self.trees[t])
        if self.meeting_time == tree.clock + self.trees[1 - t].clock:
            return self.augment(self.meeting)
        if tree.end_time == tree.clock:
            return self.augment(tree.end)
        if tree.scanned == tree.even.size():
            return self.advance(t)
        queue, waiting = tree.even.data() + tree.scanned, tree.even.size() - tree.scanned
        u: cython.int = queue[0]
        tree.scanned += 1
        if waiting > 1:
            fetch_records(self, queue[min(waiting - 1, FETCHED_AHEAD)])
            fetch_blocks(self, queue[min(waiting - 1, FETCHED_AHEAD // 2)])
        if u == self.raised.u:
            # This root's y was just raised to cover one edge. The others have that much slack.
            schedule(cython.address(tree.events), self.raised.time, u, NONE, 0)
            excess: Wide = dual_of(self.nest, u) - gain_of(self, self.raised.weight)
            return self.examine(t, u, self.raised.v, self.raised.weight, excess)
        return self.scan_ground(t) if u == GROUND else self.scan(t, u)

    def advance(self, t: cython.int) -> cython.int:
        """Handle an event that is due, or else move the clock towards the next."""
        tree, other = cython.address(self.trees[t]), cython.address(self.trees[1 - t])
        wait: Wide = next_time(tree) - tree.clock
        if wait == 0:
            event = take_earliest(cython.address(tree.events))
            if is_blossom(event.u):
                return self.expand(t, event.u)
            if event.v == NONE:
                return self.scan(t, event.u)
            excess: Wide = dual_of(self.nest, event.u) - edge_gain(
                self, event.u, event.v, event.weight
            )
            return self.examine(t, event.u, event.v, event.weight, excess)
        gap: Wide = self.meeting_time - tree.clock - other.clock
        room: Wide = tree.lead - (tree.clock - other.clock)
        if room > 0:
            set_clock(self, t, tree.clock + min(wait, gap, room))
        elif other.scanned < other.even.size() or next_time(other) == other.clock:
            self.step(1 - t)  # the other tree is in the way, and not ready to move
        else:
            wait = min(wait, gap >> 1, next_time(other) - other.clock)
            set_clock(self, t, tree.clock + wait)
            set_clock(self, 1 - t, other.clock + wait)
        return 0

    def scan(self, t: cython.int, u: cython.int) -> cython.int:
        """Examine every edge of a vertex that has become even."""
        adjacent, listed = neighbours(self.graph, u), weights_at(self.weights, u)
        count = degree(self.graph, u)
        fetch_blocks(self, u)
        fetch_neighbours(self, u)
        y: Wide = dual_of(self.nest, u)
        if self.nest.floor_blossom == NONE:
            self.reach_floor(t, u)
        else:
            self.examine(t, u, GROUND, 0, y - floor_of(self, u))
        vertices = self.nest.vertices
        for i in range(count):
            if vertices[adjacent[i]].leader != vertices[u].leader:
                self.examine(t, u, adjacent[i], listed[i], y - gain_of(self, listed[i]))
        self.edges_scanned += 1 + count
        self.trees[t].effort += max(count - self.mean_degree, 0)
        return 0

    def reach_floor(self, t: cython.int, u: cython.int) -> cython.int:
        """Without a floor blossom, the ground takes any number of mates, and ends the search."""
        tree = cython.address(self.trees[t])
        time: Wide = tree.clock + dual_of(self.nest, u) - floor_of(self, u)
        if time < tree.end_time:
            tree.end_time, tree.end = time, Edge(u, NONE)
        return 0

    def scan_ground(self, t: cython.int) -> cython.int:
        y: Wide = dual_of(self.nest, GROUND)
        for v in range(self.nest.floor_count):
            self.examine(t, GROUND, v, 0, y - floor_of(self, v))
        self.edges_scanned += self.nest.floor_count
        return 0

    def examine(
        self, t: cython.int, u: cython.int, v: cython.int, weight: cython.double, excess: Wide
    ) -> cython.int:
        """Act on an edge from the even vertex u, or note when to. `excess` is y(u) - its gain."""
        tree, other = cython.address(self.trees[t]), cython.address(self.trees[1 - t])
        leader = leader_of(self.nest, v)
        if leader.label == ODD + t or leader == leader_of(self.nest, u):
            return 0
        slack: Wide = excess + dual_of(self.nest, v)
        time: Wide = tree.clock + (slack >> 1 if leader.label == EVEN + t else slack)
        if time + other.clock >= self.meeting_time:
            return 0
        if leader.label == EVEN + 1 - t:
            self.meeting_time, self.meeting = time + other.clock, Edge(u, v)
        elif time >= tree.end_time:
            pass
        elif leader.label == ODD + 1 - t:
            tree.lead = min(tree.lead, time - other.clock)
        elif leader.label == UNLABELLED and mate_of_node(self, leader.top) == NONE:
            tree.end_time, tree.end = time, Edge(u, v)
        elif slack > 0:
            if tree.events.size() < FETCHED_AHEAD:
                fetch_records(self, leader.mate)
            schedule(cython.address(tree.events), time, u, v, weight)
        elif leader.label == UNLABELLED:
            self.grow(t, u, v)
        elif tree.scanned < tree.even.size():  # a path may turn up that needs no blossom
            schedule(cython.address(tree.events), time, u, v, weight)
        else:
            self.shrink(t, u, v)
        return 0

    def grow(self, t: cython.int, u: cython.int, v: cython.int) -> cython.int:
        node = top_of(self.nest, v)
        fetch_records(self, mate_of_node(self, node))
        self.make_odd(t, node, u, v)
        return self.make_even(t, top_of(self.nest, mate_of_node(self, node)))

    def make_even(self, t: cython.int, node: cython.int) -> cython.int:
        self.labelled.push_back(first_of(self.nest, node))
        relabel(self.nest, leader_of(self.nest, first_of(self.nest, node)), EVEN + t)
        if self.nest.floor_blossom == NONE:
            self.reach_floor(t, first_of(self.nest, node))  # it may save the scan
        return self.enqueue(t, node)

    def make_odd(self, t: cython.int, node: cython.int, u: cython.int, v: cython.int) -> cython.int:
        """Hang a node under the even vertex u, by the edge to its member v."""
        self.labelled.push_back(v)
        place(self.nest, node).link = Edge(u, v)
        if is_blossom(node):
            time: Wide = self.trees[t].clock + record(self.nest, node).dual
            schedule(cython.address(self.trees[t].events), time, node, NONE, 0)
        relabel(self.nest, leader_of(self.nest, v), ODD + t)
        return 0

    def enqueue(self, t: cython.int, node: cython.int) -> cython.int:
        tree = cython.address(self.trees[t])
        v, size = first_of(self.nest, node), size_of(self.nest, node)
        tree.effort += cython.cast(cython.longlong, size) * self.mean_degree
        tree.even.push_back(v)
        for _ in range(size - 1):
            v = self.nest.next_member[v]
            tree.even.push_back(v)
        return 0

    def shrink(self, t: cython.int, u: cython.int, v: cython.int) -> cython.int:
        """The tight edge closes an odd cycle in the tree: make that an even blossom."""
        nest = self.nest
        first, second = top_of(nest, u), top_of(nest, v)
        ancestor = self.common_ancestor(first, second)
        # The ring runs down from the ancestor to u, over to v, and up again.
        node, up = first, edge_to_parent(self, first)
        join(nest, first, second, u, v)
        while node != ancestor:
            parent = top_of(nest, up.v)
            next_up = edge_to_parent(self, parent)
            place(nest, node).matched_forward = is_odd(self, node)
            if is_odd(self, node):
                self.enqueue(t, node)
            join(nest, parent, node, up.v, up.u)
            node, up = parent, next_up
        node = second
        while node != ancestor:
            up = edge_to_parent(self, node)
            place(nest, node).matched_forward = not is_odd(self, node)
            if is_odd(self, node):
                self.enqueue(t, node)
            join(nest, node, top_of(nest, up.v), up.u, up.v)
            node = top_of(nest, up.v)
        nest.shrink(ancestor)
        relabel(nest, leader_of(nest, u), EVEN + t)
        return 0

    def common_ancestor(self, first: cython.int, second: cython.int) -> cython.int:
        """Climb from two even nodes in turn, until one comes to where the other has been."""
        nest = self.nest
        while first == NONE or not nest.vertices[first_of(nest, first)].on_path:
            if first != NONE:
                nest.vertices[first_of(nest, first)].on_path = True
                self.path.push_back(first_of(nest, first))
                mate = mate_of_node(self, first)
                first = (
                    NONE if mate == NONE else top_of(nest, place(nest, top_of(nest, mate)).link.u)
                )
            first, second = second, first
        for v in self.path:
            nest.vertices[v].on_path = False
        self.path.clear()
        return first

    def expand(self, t: cython.int, b: cython.int) -> cython.int:
        """Replace an odd blossom whose z is 0 by the even path through its ring."""
        nest = self.nest
        blossom = record(nest, b)
        if blossom.size == 0 or blossom.place.parent != NONE:
            return 0
        leader = leader_of(nest, blossom.first)
        if leader.label != ODD + t or blossom.dual != self.trees[t].clock:
            return 0  # the event is older than the blossom's present label
        if b == nest.floor_blossom:
            self.over = True  # the ground is back at 0, and free vertices can end a search again
            return 0
        entry, base_child = blossom.place.link, blossom.base_child
        relabel(nest, leader, UNLABELLED)
        nest.split(b)
        node = top_of(nest, entry.v)
        forward: cython.bint = place(nest, node).matched_forward
        while node != base_child:
            if forward:
                even = place(nest, node).following
                following, link = place(nest, even).following, place(nest, even).link
            else:
                even = place(nest, node).preceding
                following = place(nest, even).preceding
                link = Edge(place(nest, following).link.v, place(nest, following).link.u)
            self.make_odd(t, node, entry.u, entry.v)
            self.make_even(t, even)
            node, entry = following, link
        self.make_odd(t, node, entry.u, entry.v)
        for child in nest.children:
            if nest.vertices[first_of(nest, child)].label == UNLABELLED:
                self.offer(child)
        return 0

    def offer(self, node: cython.int) -> cython.int:
        """Schedule the edges from even vertices to a node that has left a tree."""
        v = first_of(self.nest, node)
        self.labelled.push_back(v)  # if it is a blossom with z = 0, `erase` must drop it
        for _ in range(size_of(self.nest, node)):
            if v == GROUND:
                for u in range(self.nest.floor_count):
                    self.offer_edge(u, GROUND, 0)
                self.edges_scanned += self.nest.floor_count
            else:
                if self.nest.floor_blossom != NONE:
                    self.offer_edge(GROUND, v, 0)
                adjacent, listed = neighbours(self.graph, v), weights_at(self.weights, v)
                for i in range(degree(self.graph, v)):
                    self.offer_edge(adjacent[i], v, listed[i])
                self.edges_scanned += degree(self.graph, v)
            v = self.nest.next_member[v]
        return 0

    def offer_edge(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        label = leader_of(self.nest, u).label
        if label & EVEN:
            tree = cython.address(self.trees[label - EVEN])
            slack: Wide = (
                dual_of(self.nest, u) + dual_of(self.nest, v) - edge_gain(self, u, v, weight)
            )
            if tree.clock + slack < tree.end_time:
                schedule(cython.address(tree.events), tree.clock + slack, u, v, weight)
        return 0

    def augment(self, edge: Edge) -> cython.int:
        """Match a tight edge from an even vertex, or free that vertex if edge.v is NONE."""
        self.over = True
        self.flip_path(edge.u, edge.v)
        return 0 if edge.v == NONE else self.flip_path(edge.v, edge.u)

    def flip_path(self, v: cython.int, mate: cython.int) -> cython.int:
        """Give v a new mate, and flip the path from its node to the root."""
        nest = self.nest
        while True:
            above = mate_of_node(self, top_of(nest, v))
            nest.rebase(top_of(nest, v), v)
            set_mate(nest, v, mate)
            if above == NONE:
                return 0
            entry = place(nest, top_of(nest, above)).link
            nest.rebase(top_of(nest, above), entry.v)
            set_mate(nest, entry.v, entry.u)
            v, mate = entry.u, entry.v

    def erase(self) -> cython.int:
        """Write the drift into the duals, take the labels off, and drop blossoms with z = 0."""
        nest = self.nest
        for v in self.labelled:
            leader: cython.pointer[Vertex] = leader_of(nest, v)
            relabel(nest, leader, UNLABELLED)
            if is_blossom(leader.top):
                nest.drop_if_spent(leader.top)
        self.labelled.clear()
        self.raised.u = NONE
        for t in range(2):
            set_clock(self, t, 0)
            self.trees[t].events.clear()
            self.trees[t].even.clear()
            self.trees[t].scanned = 0
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def next_time(tree: cython.pointer[Tree]) -> Wide:
    return tree.end_time if tree.events.empty() else min(tree.end_time, tree.events[0].time)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def set_clock(search: Search, t: cython.int, time: Wide) -> cython.void:
    search.trees[t].clock = search.nest.drift[ODD + t] = time
    search.nest.drift[EVEN + t] = -time


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def edge_gain(search: Search, u: cython.int, v: cython.int, weight: cython.double) -> Wide:
    """What the duals must cover, also for an edge to the ground."""
    return floor_of(search, max(u, v)) if min(u, v) == GROUND else gain_of(search, weight)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def mate_of_node(search: Search, node: cython.int) -> cython.int:
    return search.nest.vertices[base_of(search.nest, node)].mate


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_odd(search: Search, node: cython.int) -> cython.bint:
    return search.nest.vertices[first_of(search.nest, node)].label >= ODD


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def edge_to_parent(search: Search, node: cython.int) -> Edge:
    """The tree edge from a member of a labelled node to one of its parent."""
    if is_odd(search, node):
        return Edge(place(search.nest, node).link.v, place(search.nest, node).link.u)
    return Edge(base_of(search.nest, node), mate_of_node(search, node))
