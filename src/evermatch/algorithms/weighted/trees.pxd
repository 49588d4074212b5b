# One alternating tree of a search: its delta, what it has still to look at, and how it grows.

from libc.stdint cimport UINT64_MAX, uint64_t
from libcpp.vector cimport vector

from evermatch.algorithms.weighted.blossoms cimport (
    EVEN, ODD, UNLABELLED, Blossom, Blossoms, Vertex,
    crosses, drop_if_spent, dual_of, first_of, is_blossom, is_dummy, leader_of, place, record,
    relabel, set_of, size_of, top_of,
)
from evermatch.algorithms.weighted.events cimport Event, median_time, restore_order, schedule
from evermatch.algorithms.weighted.problem cimport (
    Edges, Problem, edges_at, gain_of, lower_bound, plain_gain,
)
from evermatch.graph.vertex cimport NONE, Edge
from evermatch.graph.wide cimport NEVER, Wide

cdef enum:
    STALE_COST = 16  # taking an event from the heap costs as much as purging this many
    PURGE_GROWTH_PERCENT = 150  # of the heap, until the next purge: more passes or a larger heap

# How the slack of an edge to a node with some label turns into twice the time until it is tight.
cdef struct Rate:
    uint64_t drift  # the window of that label's drift
    uint64_t factor  # 1 if both ends move with this tree, and else 2
    uint64_t never  # all ones if the edge gets no event, and else 0
    uint64_t urgent  # below this, the edge is examined at once

cdef struct Tree:
    int number  # 0 or 1
    int mean_degree
    Rate rates[6]  # by label
    Wide delta  # how far the y of its even vertices has fallen
    Wide lead  # the most by which this delta may be ahead of the other
    Wide end_time  # the earliest known moment at which it reaches a lower bound or a free vertex
    Edge end  # and the edge by which it does
    long long effort  # about how many edges its even vertices have
    vector[int] others  # a vertex of each node that is odd, or has come out of one
    vector[int] even  # its even vertices
    size_t scanned  # how many of them
    vector[Event] events
    Wide horizon  # no edge is scheduled for then or later: all even vertices will be scanned again
    long long purge_size  # of `events`; every stale one that comes up brings it nearer

cdef inline void set_number(Tree* tree, int number) noexcept nogil:
    """For a new tree, which is all zeros."""
    tree.number = number
    cdef int label
    for label in range(6):
        tree.rates[label].factor = 1 if label == EVEN + number else 2
        tree.rates[label].never = 0 if label == UNLABELLED or label == EVEN + number else UINT64_MAX

cdef inline void reset(
    Tree* tree, int mean_degree, long long effort, int few_events
) noexcept nogil:
    tree.mean_degree, tree.effort = mean_degree, effort
    tree.lead = tree.end_time = tree.horizon = NEVER
    tree.purge_size = few_events
    tree.scanned = 0
    tree.others.clear()
    tree.even.clear()
    tree.events.clear()

cdef inline Wide next_time(Tree* tree) noexcept nogil:
    return tree.end_time if tree.events.empty() else min(tree.end_time, tree.events[0].time)

cdef inline void set_delta(Tree* tree, Blossoms blossoms, Wide time) noexcept nogil:
    tree.delta = blossoms.drift[ODD + tree.number] = time
    blossoms.drift[EVEN + tree.number] = -time

cdef inline void note_end(Tree* tree, Wide time, int u, int v) noexcept nogil:
    if time < tree.end_time:
        tree.end_time, tree.end.u, tree.end.v = time, u, v

cdef inline int note_edge(Tree* tree, Wide time, int u, int v, double weight) except -1 nogil:
    return schedule(&tree.events, time, u, v, weight) if time < tree.horizon else 0

cdef inline int enqueue(Tree* tree, Blossoms blossoms, int node) except -1 nogil:
    """Have the members of a node scanned."""
    cdef int v = first_of(blossoms, node), size = size_of(blossoms, node)
    tree.effort += <long long>size * tree.mean_degree
    tree.even.push_back(v)
    for _ in range(size - 1):
        v = blossoms.next_member[v]
        tree.even.push_back(v)
    return 0

# These two are `relabel` for a node that has no label, and more.

cdef inline int label_even(Tree* tree, Blossoms blossoms, int leader) except -1 nogil:
    cdef Vertex* vertex = blossoms.vertices + leader
    vertex.dual += tree.delta
    vertex.label = EVEN + tree.number
    if is_blossom(vertex.top):
        record(blossoms, vertex.top).dual -= tree.delta
        return enqueue(tree, blossoms, vertex.top)
    tree.effort += tree.mean_degree
    tree.even.push_back(leader)
    return 0

cdef inline int label_odd(Tree* tree, Blossoms blossoms, int u, int v) except -1 nogil:
    """Hang the node of v under the even vertex u."""
    cdef Vertex* leader = leader_of(blossoms, v)
    leader.dual -= tree.delta
    leader.label = ODD + tree.number
    tree.others.push_back(v)
    if not is_blossom(leader.top):
        blossoms.places[v].link.u, blossoms.places[v].link.v = u, v
        return 0
    cdef Blossom* blossom = record(blossoms, leader.top)
    blossom.place.link.u, blossom.place.link.v = u, v
    blossom.dual += tree.delta
    return schedule(&tree.events, blossom.dual, leader.top, NONE, 0)

cdef inline int make_even(Problem* problem, Blossoms blossoms, Tree* tree, int v) except -1 nogil:
    """Label the node of v, and see when its leader is at its bound: that may save the scan."""
    v = blossoms.vertices[v].leader
    if blossoms.vertices[v].dummy == NONE:
        note_end(tree, tree.delta + blossoms.vertices[v].dual - lower_bound(problem, v), v, NONE)
    return label_even(tree, blossoms, v)

cdef inline int label_even_path(
    Problem* problem, Blossoms blossoms, Tree* tree, Edge entry, int base_child
) except -1 nogil:
    """On the cycle of a blossom that has been split: from the edge that enters it to its base."""
    cdef int even, following, node = top_of(blossoms, entry.v)
    cdef bint forward = place(blossoms, node).matched_forward
    cdef Edge link
    while node != base_child:
        if forward:
            even = place(blossoms, node).following
            following, link = place(blossoms, even).following, place(blossoms, even).link
        else:
            even = place(blossoms, node).preceding
            following = place(blossoms, even).preceding
            link.u, link.v = place(blossoms, following).link.v, place(blossoms, following).link.u
        label_odd(tree, blossoms, entry.u, entry.v)
        make_even(problem, blossoms, tree, first_of(blossoms, even))
        node, entry = following, link
    return label_odd(tree, blossoms, entry.u, entry.v)

cdef inline Wide edge_gain(
    Problem* problem, Blossoms blossoms, int u, int v, double weight
) noexcept nogil:
    """What the duals must cover, also for an edge to a dummy."""
    if is_dummy(min(u, v)):
        return blossoms.exit_gains[max(u, v)]
    return gain_of(problem, u, v, weight)

cdef inline int offer_edge(
    Problem* problem, Blossoms blossoms, Tree* trees, int u, int v, double weight
) except -1 nogil:
    cdef int label = leader_of(blossoms, u).label
    if not label & EVEN or crosses(blossoms, u, v):
        return 0
    cdef Tree* tree = trees + (label - EVEN)
    cdef Wide slack = dual_of(blossoms, u) + dual_of(blossoms, v)
    slack -= edge_gain(problem, blossoms, u, v, weight)
    if tree.delta + slack < tree.end_time:
        note_edge(tree, tree.delta + slack, u, v, weight)
    return 0

cdef inline long long offer(
    Problem* problem, Blossoms blossoms, Tree* trees, int node
) except -1 nogil:
    """Schedule the edges from even vertices to a node that has left a tree. Returns the scans."""
    cdef int i, u, v = first_of(blossoms, node)
    cdef long long scans = 0
    cdef Edges edges
    for _ in range(size_of(blossoms, node)):
        if is_dummy(v):
            for u in set_of(blossoms, v).members:
                offer_edge(problem, blossoms, trees, u, v, 0)
            scans += set_of(blossoms, v).members.size()
        else:
            if blossoms.vertices[v].dummy != NONE:
                offer_edge(problem, blossoms, trees, blossoms.vertices[v].dummy, v, 0)
            edges = edges_at(problem, v)
            for i in range(edges.count):
                if leader_of(blossoms, edges.ends[i]).label & EVEN:
                    offer_edge(problem, blossoms, trees, edges.ends[i], v, edges.weights[i])
            scans += edges.count
        v = blossoms.next_member[v]
    return scans

cdef inline bint is_stale(Tree* tree, Blossoms blossoms, int u, int v) noexcept nogil:
    """Whether an edge from the even vertex u keeps its slack, or is left to `exits`."""
    return (
        blossoms.vertices[u].leader == blossoms.vertices[v].leader
        or leader_of(blossoms, v).label == ODD + tree.number
        or crosses(blossoms, u, v)
    )

cdef inline bint is_needed(
    Tree* tree, Blossoms blossoms, Event* event, Problem* problem
) noexcept nogil:
    if event.time >= (tree.end_time if is_blossom(event.u) else min(tree.end_time, tree.horizon)):
        return False
    if event.v == NONE:
        return True
    if is_stale(tree, blossoms, event.u, event.v):
        return False
    if leader_of(blossoms, event.v).label != EVEN + tree.number or min(event.u, event.v) < 0:
        return True
    # If v has become even since, its own scan gives the edge an earlier time.
    cdef Wide covered = dual_of(blossoms, event.u) + dual_of(blossoms, event.v)
    return event.time <= tree.delta + ((covered - plain_gain(problem, event.weight)) >> 1)

cdef inline int purge(Tree* tree, Blossoms blossoms, Problem* problem) except -1 nogil:
    """Drop the events that will come to nothing. In a large tree that is most of them."""
    cdef Event* events = tree.events.data()
    cdef size_t i, kept = 0
    for i in range(tree.events.size()):
        if is_needed(tree, blossoms, events + i, problem):
            events[kept] = events[i]
            kept += 1
    tree.events.resize(kept)
    restore_order(&tree.events)
    return schedule(&tree.events, tree.horizon, NONE, NONE, 0) if tree.horizon < NEVER else 0

cdef inline int thin_out(
    Tree* tree, Blossoms blossoms, Problem* problem, int few, long long most
) except -1 nogil:
    """Purge; and if more than `most` events are left, put the later half beyond the horizon."""
    cdef Wide middle
    purge(tree, blossoms, problem)
    if <long long>tree.events.size() > most:
        middle = median_time(&tree.events)
        if tree.delta < middle < tree.horizon:
            tree.horizon = middle
        purge(tree, blossoms, problem)
    tree.purge_size = few + tree.events.size() * PURGE_GROWTH_PERCENT // 100
    return 0

cdef inline int unlabel(Blossoms blossoms, vector[int]* vertices) except -1 nogil:
    """Write the drift into the duals of their nodes, and drop the blossoms that have z = 0."""
    cdef Vertex* leader
    cdef int v
    for v in vertices[0]:
        leader = leader_of(blossoms, v)
        if not is_blossom(leader.top):
            leader.dual += blossoms.drift[leader.label]
            leader.label = UNLABELLED
            continue
        relabel(blossoms, leader, UNLABELLED)
        if record(blossoms, leader.top).dual == 0:
            drop_if_spent(blossoms, leader.top)
    return 0
