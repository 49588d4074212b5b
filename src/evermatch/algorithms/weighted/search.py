# cython: nonecheck=False
"""Edmonds' primal-dual search, from both ends at once and with a heap of events.

A root is a free vertex whose y is above its lower bound. A tree grows from it along tight edges,
with even and odd nodes in turn. When nothing is tight, the duals change: y falls in even nodes and
rises in odd ones, and z does the opposite, twice as fast. The tree's `delta` is the sum of these
changes, and serves as its time. Each event is a constraint that would break if delta went on:

    an edge from an even vertex to    an unlabelled node, matched     grow
                                      an even node of the same tree   shrink
                                      a free node, or the other tree  augment
    an even vertex at its lower bound                                 flip the path to it
    an odd blossom with z = 0                                         expand

In an odd set with a dummy vertex (`dummies`), an edge to that vertex stands for a member's lower
bound and for its edges that leave the set. No tree follows those, from either end.

Two roots are usually each other's cure, and two trees that meet halfway are far smaller than one
that goes all the way. Each has its own delta, and the one with fewer edges moves. They interact in
two numbers: an edge between even nodes bounds the sum of the deltas, and an edge from an even node
to an odd one bounds their difference, so that one tree may have to drag the other along.

An event's time is never later than the truth, and it is examined afresh when it comes up. So none
has to be withdrawn, and one can stand for all the edges of a vertex (`scanning`). One that lies
beyond a known end of the search is not even scheduled. Nor, once the heap is as large as memory
allows, is one beyond a horizon, at which the tree scans again.

Weights are even, so all y in a tree have the same parity, and halving a slack within a tree is
exact. So it is between two trees that move together, since they do only at a tight edge.
"""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    EVEN,
    ODD,
    UNLABELLED,
    base_of,
    dual_of,
    first_of,
    give_back,
    is_blossom,
    is_dummy,
    is_exposed,
    is_taken,
    leader_of,
    mate_of,
    record,
    relabel,
    set_of,
    split,
    top_of,
)
from cython.cimports.evermatch.algorithms.weighted.events import take_earliest
from cython.cimports.evermatch.algorithms.weighted.paths import close_cycle, flip_path
from cython.cimports.evermatch.algorithms.weighted.problem import (
    degree,
    edges_at,
    gain_of,
    listed_in,
    lower_bound,
    plain_gain,
)
from cython.cimports.evermatch.algorithms.weighted.scanning import (
    RECORDS_AHEAD,
    fetch_records,
    fetch_waiting,
    list_outgoing,
    narrow_rates,
    set_rates,
    sift,
)
from cython.cimports.evermatch.algorithms.weighted.trees import (
    STALE_COST,
    Tree,
    edge_gain,
    enqueue,
    is_stale,
    label_even_path,
    label_odd,
    make_even,
    next_time,
    note_edge,
    note_end,
    offer,
    reset,
    set_delta,
    set_number,
    thin_out,
    unlabel,
)
from cython.cimports.evermatch.graph.vertex import NONE, Edge
from cython.cimports.evermatch.graph.vertex_set import VertexSet
from cython.cimports.evermatch.graph.wide import NEVER, Wide

# Edges that the first tree scans alone. Most end before a second would help; the others start late.
HEAD_START = cython.declare(cython.int, 256)
# A tree makes way for one that is this many times smaller, and then not before it is so much
# larger itself: each time loses both trees.
MUCH_LARGER = cython.declare(cython.int, 4)
# A heap this small is not purged: its stale events cost less than the pass that would find them.
FEW_EVENTS = cython.declare(cython.int, 255)
# What the heap may hold beyond that. More events cost memory, and fewer cost repeated scans.
VERTICES_PER_EVENT = cython.declare(cython.int, 2)
EDGES_PER_EVENT = cython.declare(cython.int, 32)
LEAST_HEAP_PURGES = cython.declare(cython.int, 4)  # in a small graph, this many times FEW_EVENTS
# From so many edges on, it pays to work out which of those to the other tree can matter.
MANY_EDGES = cython.declare(cython.int, 32)
# About one member in this many gets an event at once: more fill the heap, fewer need a second pass.
DUMMY_SAMPLE = cython.declare(cython.size_t, 64)


class Search:
    """The two trees. Between runs nothing is labelled and both deltas are 0."""

    def __cinit__(self, threshold_factor: cython.double) -> None:
        self.state.resize(1)
        self.blossoms, self.problem = self.state.data(), cython.address(self.stored_problem)
        self.head_start = cython.cast(cython.int, threshold_factor * HEAD_START)
        self.few_events = 1 + cython.cast(cython.int, threshold_factor * FEW_EVENTS)
        self.trees.resize(2)
        for t in range(2):
            set_number(cython.address(self.trees[t]), t)
        self.raised.root, self.deadline = NONE, NEVER
        self.patience = self.least_patience = MUCH_LARGER * self.head_start

    def run(
        self, root: cython.int, other_root: cython.int, scan_limit: cython.longlong
    ) -> cython.int:
        """Grow trees from one or two roots until some path is flipped. That may make a root.

        False if it gave up, after scanning more edges than `scan_limit` or at the `deadline`. The
        duals stay feasible.
        """
        blossoms, trees = self.blossoms, self.trees.data()
        self.clear()
        make_even(self.problem, blossoms, trees, root)
        if other_root != NONE:
            make_even(self.problem, blossoms, trees + 1, other_root)
        if root == self.raised.root:
            self.start_raised()
        start = self.edges_scanned
        while not self.over and self.edges_scanned - start <= scan_limit:
            if trees.delta >= self.deadline:
                break
            self.step(other_root != NONE and trees[1].effort < trees[0].effort)
        self.erase()
        return self.over

    def vacate(self, v: cython.int, flips: cython.bint) -> cython.int:
        """Raise y(v) by what it costs to do without v; and if it `flips`, leave v free.

        It is the search from a root whose only edge leads to v.
        """
        blossoms, tree = self.blossoms, self.trees.data()
        self.clear()
        if is_exposed(blossoms, top_of(blossoms, v)):
            return self.flip_to_base(v, NONE) if flips else 0
        self.grow(tree, NONE, v)
        while tree.end_time > tree.delta:
            self.step(0)
        if flips:
            self.augment(tree.end)
        return self.erase()

    def clear(self) -> cython.void:
        self.over = self.expanded = False
        self.meeting_time = NEVER
        self.sifting_credit = 0
        ends: cython.double = 2 * self.problem.edge_count[0]
        mean_degree = cython.cast(cython.int, 1 + ends / self.blossoms.count)
        reset(self.trees.data(), mean_degree, 0, self.few_events)
        reset(self.trees.data() + 1, mean_degree, self.head_start, self.few_events)

    def start_raised(self) -> cython.int:
        """Spare the first root its scan: until it is back where it was, only two edges matter."""
        blossoms, tree, raised = self.blossoms, self.trees.data(), self.raised
        tree.scanned = 1
        if raised.former_mate != NONE:  # it is free, and so ends the search at that time
            excess: Wide = raised.lack - dual_of(blossoms, raised.former_mate)
            self.examine(0, raised.root, raised.former_mate, 0, excess)
        elif raised.lack < tree.end_time:
            note_edge(tree, raised.lack, raised.root, NONE, 0)
        return self.examine(0, raised.root, raised.v, raised.weight, -dual_of(blossoms, raised.v))

    def step(self, t: cython.int) -> cython.int:
        """Do the next thing for tree t: end the search, scan a vertex, or let time pass."""
        tree = cython.address(self.trees[t])
        if self.meeting_time == tree.delta + self.trees[1 - t].delta:
            return self.augment(self.meeting)
        if tree.end_time == tree.delta:
            return self.augment(tree.end)
        if cython.cast(cython.longlong, tree.events.size()) > tree.purge_size:
            most: cython.longlong = LEAST_HEAP_PURGES * self.few_events
            most += self.blossoms.count // VERTICES_PER_EVENT
            most += self.problem.edge_count[0] // EDGES_PER_EVENT
            thin_out(tree, self.blossoms, self.problem, self.few_events, most)
        if tree.scanned == tree.even.size():
            return self.advance(t)
        u: cython.int = tree.even[tree.scanned]
        tree.scanned += 1
        fetch_waiting(self.problem, self.blossoms.vertices, self.blossoms.count, tree)
        return self.scan_dummy(t, u, False) if is_dummy(u) else self.scan(t, u)

    def advance(self, t: cython.int) -> cython.int:
        """Move the delta to the next event and handle that, or as far as the other tree allows."""
        blossoms = self.blossoms
        tree, other = cython.address(self.trees[t]), cython.address(self.trees[1 - t])
        wait: Wide = next_time(tree) - tree.delta
        gap: Wide = self.meeting_time - tree.delta - other.delta
        allowed: Wide = tree.lead - (tree.delta - other.delta)
        if wait == 0 or allowed > 0:
            set_delta(tree, blossoms, tree.delta + min(wait, gap, allowed))
            if wait < gap and wait <= allowed and tree.delta < tree.end_time:
                self.handle_event(t)
        elif other.effort > max(self.patience, MUCH_LARGER * tree.effort):
            self.make_way(other)
        elif other.scanned < other.even.size() or next_time(other) == other.delta:
            self.step(1 - t)  # the other tree is in the way, and not ready to move
        else:
            wait = min(wait, gap >> 1, next_time(other) - other.delta)
            set_delta(tree, blossoms, tree.delta + wait)
            set_delta(other, blossoms, other.delta + wait)
        return 0

    def make_way(self, large: cython.pointer[Tree]) -> cython.int:
        """Move the root of a large tree to its newest vertex, and end the search.

        A small tree is dragging it along, because of an odd node that they both need. Near the old
        root that node is now out of the way, and the small tree may get far without the large one.
        """
        self.patience = MUCH_LARGER * large.effort
        self.blossoms.suspects.push_back(large.even.back())
        return self.augment(Edge(large.even.back(), NONE))

    def handle_event(self, t: cython.int) -> cython.int:
        blossoms, tree = self.blossoms, cython.address(self.trees[t])
        event = take_earliest(cython.address(tree.events))
        if is_blossom(event.u):
            return self.expand(t, event.u)
        if event.u == NONE:
            tree.horizon, tree.scanned = NEVER, 0
            return 0
        if event.v == NONE:
            if is_dummy(event.u):
                return self.scan_dummy(t, event.u, True)
            if event.u == self.raised.root:  # its first scan
                self.raised.root = NONE
                return self.scan(t, event.u)
            self.sifting_credit -= 1 + degree(self.problem, event.u)
            return self.scan_edges(t, event.u)
        if leader_of(blossoms, event.v).label == UNLABELLED and not self.expanded:
            return self.grow(tree, event.u, event.v)
        if is_stale(tree, blossoms, event.u, event.v):
            tree.purge_size -= STALE_COST
            return 0
        excess: Wide = dual_of(blossoms, event.u) - edge_gain(
            self.problem, blossoms, event.u, event.v, event.weight
        )
        return self.examine(t, event.u, event.v, event.weight, excess)

    def scan(self, t: cython.int, u: cython.int) -> cython.int:
        """Look at the bound and the edges of a vertex that has become even."""
        problem, vertex = self.problem, self.blossoms.vertices + u
        tree = cython.address(self.trees[t])
        y: Wide = dual_of(self.blossoms, u)
        if vertex.dummy != NONE:
            self.examine(t, u, vertex.dummy, 0, y - self.blossoms.exit_gains[u])
        elif vertex.top != u or vertex.leader != u:  # else `make_even` has done it
            note_end(tree, tree.delta + y - lower_bound(problem, u), u, NONE)
        if problem.pinned != cython.NULL:
            self.scan_marked(t, u, problem.pinned + u)
            self.scan_marked(t, u, problem.anchored + u)
        tree.effort += max(degree(problem, u) - tree.mean_degree, 0)
        self.sifting_credit += 1 + degree(problem, u)
        return self.scan_edges(t, u)

    def scan_edges(self, t: cython.int, u: cython.int) -> cython.int:
        """Examine the urgent edges of an even vertex, and schedule one event for all the rest."""
        problem, vertices = self.problem, self.blossoms.vertices
        tree, edges = cython.address(self.trees[t]), edges_at(problem, u)
        self.edges_scanned += 1 + edges.count
        if self.sifting_credit < 0 or problem.boost != 1:
            return self.scan_fully(t, u)
        if self.urgent.size() < edges.count:
            self.urgent.resize(edges.count)
        outgoing = list_outgoing(vertices, u, edges, self.urgent.data())
        if not outgoing:
            return 0
        y: Wide = dual_of(self.blossoms, u)
        set_rates(cython.address(problem.window), self.blossoms, tree)
        if outgoing > MANY_EDGES:
            lag: Wide = self.trees[1 - t].delta - tree.delta
            gap: Wide = self.meeting_time - tree.delta - self.trees[1 - t].delta
            narrow_rates(cython.address(problem.window), self.blossoms, tree, gap, tree.lead + lag)
        sifted = sift(problem.window, vertices, tree, y, edges, self.urgent.data(), outgoing)
        for i in self.urgent.data()[: sifted.count]:
            weight = edges.weights[i]
            self.examine(t, u, edges.ends[i], weight, y - plain_gain(problem, weight))
        if sifted.wait < NEVER and tree.delta + sifted.wait < tree.end_time:
            note_edge(tree, tree.delta + sifted.wait, u, NONE, 0)
        return 0

    def scan_fully(self, t: cython.int, u: cython.int) -> cython.int:
        """Give each edge of an even vertex its own event, once repeated scans cost the most.

        That fills the heap, but pays where most edges become tight, or slacks have bits above the
        window of `sift`.
        """
        edges = edges_at(self.problem, u)
        y: Wide = dual_of(self.blossoms, u)
        tree = cython.address(self.trees[t])
        for i in range(edges.count):
            v, weight = edges.ends[i], edges.weights[i]
            if not is_stale(tree, self.blossoms, u, v):
                self.examine(t, u, v, weight, y - plain_gain(self.problem, weight))
        return 0

    def scan_marked(
        self, t: cython.int, u: cython.int, marked: cython.pointer[VertexSet]
    ) -> cython.int:
        """Other scans take these edges for plain ones, which makes them late and so harmless."""
        edges = edges_at(self.problem, u)
        for v in listed_in(marked)[: marked.size]:
            if not is_stale(cython.address(self.trees[t]), self.blossoms, u, v):
                for i in range(edges.count):
                    if edges.ends[i] == v:
                        gain: Wide = gain_of(self.problem, u, v, edges.weights[i])
                        self.examine(t, u, v, edges.weights[i], dual_of(self.blossoms, u) - gain)
        return 0

    def scan_dummy(self, t: cython.int, dummy: cython.int, fully: cython.bint) -> cython.int:
        """At first, unlabelled members wait unless they are nearer than all of a small sample."""
        blossoms, tree = self.blossoms, cython.address(self.trees[t])
        members = cython.address(set_of(blossoms, dummy).members)
        y: Wide = dual_of(blossoms, dummy)
        wait: Wide = NEVER
        if not fully:
            for i in range(DUMMY_SAMPLE):
                v: cython.int = members[0][i * members.size() // DUMMY_SAMPLE]
                if leader_of(blossoms, v).label == UNLABELLED:
                    wait = min(wait, y + dual_of(blossoms, v) - blossoms.exit_gains[v])
            if wait < NEVER:
                note_edge(tree, tree.delta + wait, dummy, NONE, 0)
        gap: Wide = self.meeting_time - tree.delta - self.trees[1 - t].delta
        gains = blossoms.exit_gains.data()
        for v in members[0]:
            slack: Wide = y - gains[v] + dual_of(blossoms, v)
            label = leader_of(blossoms, v).label
            if slack <= wait if label == UNLABELLED else label != EVEN + 1 - t or slack < gap:
                self.examine(t, dummy, v, 0, y - gains[v])
                gap = self.meeting_time - tree.delta - self.trees[1 - t].delta
        self.edges_scanned += members.size()
        return 0

    def examine(
        self, t: cython.int, u: cython.int, v: cython.int, weight: cython.double, excess: Wide
    ) -> cython.int:
        """Act on an edge from the even vertex u, or note when to. `excess` is y(u) - its gain."""
        blossoms = self.blossoms
        tree, other = cython.address(self.trees[t]), cython.address(self.trees[1 - t])
        if is_stale(tree, blossoms, u, v):
            return 0
        leader = leader_of(blossoms, v)
        slack: Wide = excess + dual_of(blossoms, v)
        time: Wide = tree.delta + (slack >> 1 if leader.label == EVEN + t else slack)
        if time + other.delta >= self.meeting_time:
            return 0
        if leader.label == EVEN + 1 - t:
            self.meeting_time, self.meeting = time + other.delta, Edge(u, v)
        elif time >= tree.end_time:
            pass
        elif leader.label == ODD + 1 - t:
            tree.lead = min(tree.lead, time - other.delta)
        elif leader.label == UNLABELLED and is_exposed(blossoms, leader.top):
            note_end(tree, time, u, v)
        elif slack > 0:
            note_edge(tree, time, u, v, weight)
        elif leader.label == UNLABELLED:
            self.grow(tree, u, v)
        elif tree.scanned < tree.even.size():  # a path may turn up that needs no blossom
            note_edge(tree, time, u, v, weight)
        else:
            self.shrink(t, u, v)
        return 0

    def grow(self, tree: cython.pointer[Tree], u: cython.int, v: cython.int) -> cython.int:
        """The tight edge leads to a matched node, which becomes odd, and its mate even."""
        blossoms = self.blossoms
        mate = mate_of(blossoms, top_of(blossoms, v))
        if tree.even.size() - tree.scanned < RECORDS_AHEAD:  # else `fetch_waiting` is in time
            fetch_records(self.problem, blossoms.vertices, mate)
        label_odd(tree, blossoms, u, v)
        return make_even(self.problem, blossoms, tree, mate)

    def shrink(self, t: cython.int, u: cython.int, v: cython.int) -> cython.int:
        """The tight edge closes an odd cycle in the tree: make that an even blossom."""
        blossoms = self.blossoms
        close_cycle(blossoms, u, v, cython.address(self.were_odd))
        relabel(blossoms, leader_of(blossoms, u), EVEN + t)
        for node in self.were_odd:
            fetch_records(self.problem, blossoms.vertices, first_of(blossoms, node))
            enqueue(cython.address(self.trees[t]), blossoms, node)
        return 0

    def expand(self, t: cython.int, b: cython.int) -> cython.int:
        """Replace an odd blossom whose z is 0 by the even path through its cycle."""
        blossoms, tree = self.blossoms, cython.address(self.trees[t])
        blossom = record(blossoms, b)
        if blossom.size == 0 or blossom.place.parent != NONE:
            return 0
        leader = leader_of(blossoms, blossom.first)
        if leader.label != ODD + t or blossom.dual != tree.delta:
            return 0  # the event is older than the blossom's present label
        if blossom.dummy != NONE:
            self.over = True  # the odd set's z is spent, and `erase` releases its dummy
            return 0
        self.expanded = True
        entry, base_child = blossom.place.link, blossom.base_child
        relabel(blossoms, leader, UNLABELLED)
        split(blossoms, b)
        label_even_path(self.problem, blossoms, tree, entry, base_child)
        for child in blossoms.children:
            if blossoms.vertices[first_of(blossoms, child)].label == UNLABELLED:
                tree.others.push_back(first_of(blossoms, child))  # `erase` drops it if z = 0
                self.edges_scanned += offer(self.problem, blossoms, self.trees.data(), child)
        return 0

    def augment(self, edge: Edge) -> cython.int:
        """Match a tight edge from an even vertex, or free that vertex if edge.v is NONE."""
        self.over = True
        flip_path(self.blossoms, edge.u, edge.v)
        return 0 if edge.v == NONE else self.flip_to_base(edge.v, edge.u)

    def flip_to_base(self, v: cython.int, mate: cython.int) -> cython.int:
        """`flip_path`, for a vertex whose node may have been taken by an odd set."""
        blossoms = self.blossoms
        if is_taken(blossoms, base := base_of(blossoms, top_of(blossoms, v))):
            give_back(blossoms, blossoms.vertices[base].mate)
        return flip_path(blossoms, v, mate)

    def erase(self) -> cython.int:
        blossoms, trees = self.blossoms, self.trees.data()
        for t in range(2):
            unlabel(blossoms, cython.address(trees[t].even))
            unlabel(blossoms, cython.address(trees[t].others))
        for t in range(2):
            set_delta(trees + t, blossoms, 0)
        self.raised.root = NONE
        return 0
