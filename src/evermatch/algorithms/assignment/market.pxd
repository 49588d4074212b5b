from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from evermatch.algorithms.assignment.potentials cimport Potentials, Ranked, slack_of, upper_bound_of
from evermatch.graph.wide cimport Wide

cdef class Market(Potentials):
    # All that are active; others too, and some twice. An item is a vertex, or ~group.
    cdef vector[int] active
    cdef int freed[2]  # by side: the latest vertex to be left with residual capacity, as a hint
    cdef vector[Ranked] ranking  # scratch

    cdef int take(self, int u, int v, double weight) except -1
    cdef int release(self, int u, int v) except -1
    cdef int cover(self, int u, int v, double weight) except -1
    cdef int weakest_mate(self, int v, Wide* surplus) except -2
    cdef int part(self, int u, int v) except -1
    cdef int enforce_bounds(self, int v) except -1
    cdef int shed(self, int v, int extra, Wide ceiling) except -1
    cdef int lift(self, int v, Wide price) except -1
    cdef int centre(self, int v) except -1
    cdef Wide least_price(self, int v) noexcept
    cdef Wide covering_price(self, int v, int first, Wide price) noexcept
    cdef int heed_quotas(self) except -1
    cdef int note_active_groups(self) except -1
    cdef int64_t excess(self, int item) noexcept

cdef inline bint is_active(Market market, int item) noexcept:
    if item >= 0:
        return market.pairs.residual[item] > 0 and market.price[item] > upper_bound_of(market, item)
    cdef int64_t residual = market.pairs.groups[~item].residual
    return residual < 0 or (residual > 0 and market.group_price[~item] > 0)

cdef inline int note_if_active(Market market, int item) except -1:
    if is_active(market, item):
        market.active.push_back(item)
    return 0

cdef inline int cover_if_open(Market market, int u, int v, double weight) except -1:
    if slack_of(market, u, v, weight) < 0 and not market.pairs.graph.has_edge(u, v):
        market.cover(u, v, weight)
    return 0

cdef inline int bidding_side(Market market, int item) noexcept:
    """The side whose vertices look for mates when this item is discharged."""
    if item >= 0:
        return market.sides[0][item]
    return market.pairs.groups[~item].side ^ (market.pairs.groups[~item].residual < 0)
