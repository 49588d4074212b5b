from libc.stdint cimport int64_t
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from evermatch.graph.adjacency cimport degree
from evermatch.graph.marks cimport bonus_of
from evermatch.graph.scale cimport units
from evermatch.graph.vertex cimport NONE
from evermatch.graph.wide cimport Wide
from evermatch.runtime.capacity_engine cimport CapacityEngine

ctypedef pair[Wide, int] Ranked  # an amount, and the vertex or position that has it
ctypedef pair[Wide, int64_t] Entry  # minus a key; minus a turn, and in the low half a neighbour

cdef enum:  # the two kinds of edge
    OPEN = 0
    PAIRED = 1

cdef struct Queue:
    vector[Entry] heap
    vector[Entry] drawn  # taken off the heap by the current search
    int64_t searches  # that have drawn from it
    size_t limit  # of the heap's length; 0 while there is no heap
    int scans  # of all these edges, for want of a heap
    int owner  # a hub, or ~group
    int kind
    int neighbour  # on the edge that `cheapest` found
    double weight

cdef class Potentials(CapacityEngine):
    cdef vector[Wide] price  # by vertex; written through `set_price`, or after `reprice_all`
    cdef vector[Wide] group_price
    cdef bint heeds_quotas  # there are minimums or groups, and no solve is leaving them aside
    cdef bint has_priorities  # or has had; without, a search saves a read for each vertex
    cdef int shortest_queue  # no vertex or group with so few edges has one
    cdef double threshold_factor  # 1, but for tests that want the rare methods in small graphs
    cdef vector[Queue] queues
    cdef vector[int] queue_at  # by 2 * vertex + kind: a position in `queues`, or NONE
    cdef vector[int] group_queue_at  # the same by 2 * group + kind
    cdef vector[char] listed  # likewise: whether a neighbour's queue may have this vertex
    cdef int hub_side  # of the latest hub that was asked for

    cdef void grow(self, int count)
    cdef void vertex_removed(self, int v)
    cdef void unit_divided(self, int bits)
    cdef Wide price_of(self, int v) noexcept
    cdef int take(self, int u, int v, double weight) except -1
    cdef int release(self, int u, int v) except -1

    cdef int hub_queue_of(self, int v, int kind) except -2
    cdef int group_queue_of(self, int group, int kind) except -2
    cdef int use_queue(self, int* position, int owner, int kind) except -2
    cdef Wide cheapest(self, int index) noexcept
    cdef int draw(self, int index) except -1
    cdef int put_back(self, int index) except -1
    cdef int offer(self, int u, int v, double weight, int kind) except -1
    cdef int offer_member(self, int v, int kind) except -1
    cdef int announce(self, int v, int kind) except -1
    cdef void close_queues(self) noexcept
    cdef int reprice_all(self) except -1

cdef inline Wide unmarked_gain(Potentials potentials, double weight) noexcept:
    return units(potentials.scale, potentials.sign * weight)

cdef inline Wide gain_of(Potentials potentials, int u, int v, double weight) noexcept:
    if potentials.marks.in_use:
        return unmarked_gain(potentials, weight) + bonus_of(potentials.marks, u, v)
    return unmarked_gain(potentials, weight)

cdef inline Wide slack_of(Potentials potentials, int u, int v, double weight) noexcept:
    return potentials.price[u] + potentials.price[v] - gain_of(potentials, u, v, weight)

cdef inline int group_at(Potentials potentials, int v) noexcept:
    return potentials.pairs.quotas[v].group if potentials.heeds_quotas else NONE

cdef inline Wide plain_bound(Potentials potentials, int v) noexcept:
    """Both bounds of the price of a vertex without a minimum or a group."""
    cdef double priority = potentials.weights.priority[v] if potentials.has_priorities else 0
    return -potentials.scale.bonus - (units(potentials.scale, priority) if priority else <Wide>0)

cdef inline Wide marginal_cost(Potentials potentials, int v, int load) noexcept:
    """Minus what the vertex earns by the last of so many mates, with its group left aside."""
    if potentials.heeds_quotas and load <= potentials.pairs.quotas[v].minimum:
        return plain_bound(potentials, v) - potentials.scale.minimum_bonus
    return plain_bound(potentials, v)

cdef inline Wide with_group(Potentials potentials, int v, Wide cost) noexcept:
    cdef int group = potentials.pairs.quotas[v].group
    return cost if group == NONE else cost + potentials.group_price[group]

cdef inline Wide lower_bound_of(Potentials potentials, int v) noexcept:
    """At this price, the vertex would as soon have one mate fewer."""
    if not potentials.heeds_quotas:
        return plain_bound(potentials, v)
    cdef int load = degree(potentials.pairs.graph, v)
    if not load:
        return marginal_cost(potentials, v, 1)
    return with_group(potentials, v, marginal_cost(potentials, v, load))

cdef inline Wide upper_bound_of(Potentials potentials, int v) noexcept:
    """At this price, a vertex with residual capacity would as soon have one mate more."""
    if not potentials.heeds_quotas:
        return plain_bound(potentials, v)
    cdef int load = degree(potentials.pairs.graph, v)
    return with_group(potentials, v, marginal_cost(potentials, v, load + 1))

cdef inline Wide cost_of_more(Potentials potentials, int v) noexcept:
    """The reduced cost of one more mate for a vertex with residual capacity."""
    if not potentials.heeds_quotas:
        return 0
    return max(upper_bound_of(potentials, v) - potentials.price[v], <Wide>0)

cdef inline Wide cost_of_fewer(Potentials potentials, int v) noexcept:
    return potentials.price[v] - lower_bound_of(potentials, v)

cdef inline int set_price(Potentials potentials, int v, Wide price) except -1:
    """A lower price makes the open edges cheaper for the neighbours, and a higher one the pairs."""
    cdef int kind = PAIRED if price > potentials.price[v] else OPEN
    if price == potentials.price[v]:
        return 0
    potentials.price[v] = price
    if potentials.watching:
        potentials.repriced.push_back(v)
    if potentials.queues.empty():
        return 0
    if group_at(potentials, v) != NONE:
        potentials.offer_member(v, OPEN + PAIRED - kind)
    return potentials.announce(v, kind) if potentials.listed[2 * <size_t>v + kind] else 0

cdef inline int note_member(Potentials potentials, int v) except -1:
    """The vertex has another number of mates, other limits, or another priority."""
    if group_at(potentials, v) != NONE and not potentials.queues.empty():
        potentials.offer_member(v, OPEN)
        potentials.offer_member(v, PAIRED)
    return 0

cdef inline int queue_for(Potentials potentials, int v, int kind) except -2:
    """The position of the queue to use, or NONE if the caller is to scan the edges."""
    cdef int count = (
        degree(potentials.pairs.graph, v) if kind == PAIRED else degree(potentials.graph, v)
    )
    return potentials.hub_queue_of(v, kind) if count > potentials.shortest_queue else NONE

cdef inline int note_edge(Potentials potentials, int u, int v, double weight, int kind) except -1:
    """The edge is new, has another weight, or has become of this kind."""
    if not potentials.queues.empty():
        potentials.offer(u, v, weight, kind)
        potentials.offer(v, u, weight, kind)
    return 0
