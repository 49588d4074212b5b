"""Complementary slackness for the assignment problem, and the local steps that restore it.

The gain of an edge is its weight, or minus its cost, and the bonus of its pin or anchor. Every
vertex and every group has a price, its dual variable. The slack of an edge is the price of both
ends less its gain; a pair's surplus is minus its slack. An edge that is no pair is open.

Each mate also earns a vertex its priority, the bonus of an objective that puts size first, and up
to its minimum a further bonus; and it costs the price of the vertex's group. The net cost of the
last mate is the lower bound of the vertex's price, and that of the next one is the upper bound.
They differ only at a vertex that is exactly at its minimum, or has a group and no mate.

The pairs are optimal if, and only if, there are prices such that:

1. An open edge is covered: its slack is at least 0.
2. A pair is worth its prices: its surplus is at least 0.
3. No vertex has more mates than its capacity, or a price below its lower bound. No group has a
   price below 0.
4. A vertex with residual capacity has a price of at most its upper bound.
5. No group is over its capacity, and one with residual capacity has the price 0.

The steps here restore 1 to 3 after an update, by raising prices and parting pairs. What they leave
is vertices and groups that break 4 or 5. Those are active: in the terms of flows, they have an
excess. `search`, `auction` and `primal_dual` discharge them, and keep 1 to 3 meanwhile.

A price is raised no further than it must be. That leaves surplus on the pairs, and surplus is
distance to a search: the more there is, the fewer vertices it has to look at.
"""

import cython
from cython.cimports.evermatch.algorithms.assignment.potentials import (
    PAIRED,
    Potentials,
    Ranked,
    group_at,
    lower_bound_of,
    queue_for,
    set_price,
    slack_of,
    unmarked_gain,
    upper_bound_of,
)
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.marks import bonus_of, is_marked
from cython.cimports.evermatch.graph.pairs import minimum_of
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.weights import weights_at
from cython.cimports.evermatch.graph.wide import NEVER, Wide
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.algorithm import nth_element


class Market(Potentials):
    """All amounts are even integers, in the units of `scale`."""

    def take(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        Potentials.take(self, u, v, weight)
        return note_groups(self, u, v, -1)

    def release(self, u: cython.int, v: cython.int) -> cython.int:
        if not Potentials.release(self, u, v):
            return False
        note_groups(self, u, v, 1)
        return True

    def cover(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        """Deal with an open edge whose slack is negative.

        An end can raise its price until its weakest pair has no surplus left or, if it has residual
        capacity, up to its upper bound. If the two ends cannot cover the edge that way, they take
        each other, and one that was stopped by a pair gives that up.
        """
        if degree(self.pairs.graph, u) > degree(self.pairs.graph, v):
            u, v = v, u  # a hub is asked last
        lack: Wide = -slack_of(self, u, v, weight)
        ends: cython.int[2] = [u, v]
        weakest: cython.int[2] = [NONE, NONE]
        surplus: Wide = 0
        for i in range(2):
            rise: Wide = NEVER
            if self.pairs.residual[ends[i]]:
                rise = upper_bound_of(self, ends[i]) - self.price[ends[i]]
                if rise <= 0:
                    continue
            mate = self.weakest_mate(ends[i], cython.address(surplus))
            if surplus < rise:
                weakest[i], rise = mate, surplus
            set_price(self, ends[i], self.price[ends[i]] + min(rise, lack))
            if rise >= lack:
                return 0
            lack -= rise
        self.take(u, v, weight)
        for i in range(2):
            if weakest[i] != NONE:
                self.part(ends[i], weakest[i])
        return 0

    def weakest_mate(self, v: cython.int, surplus: cython.pointer[Wide]) -> cython.int:
        """The mate whose pair has the least surplus, which is stored; NONE and NEVER without."""
        queue = queue_for(self, v, PAIRED)
        if queue != NONE:
            surplus[0] = self.cheapest(queue)
            return self.queues[queue].neighbour
        mates, weights = neighbours(self.pairs.graph, v), weights_at(self.pairs.weights, v)
        weakest: cython.int = NONE
        least: Wide = NEVER
        for i in range(degree(self.pairs.graph, v)):
            self.edges_scanned += 1
            here: Wide = -slack_of(self, v, mates[i], weights[i])
            if here < least:
                weakest, least = mates[i], here
                if not least:
                    break
        surplus[0] = least
        return weakest

    def part(self, u: cython.int, v: cython.int) -> cython.int:
        """Give up a pair, if this is one, whose edge is covered or gone."""
        if not self.release(u, v):
            return False
        ends: cython.int[2] = [u, v]
        for end in ends:
            if self.pairs.residual[end] > 0:
                self.freed[self.sides[0][end]] = end
                note_if_active(self, end)
        return True

    def enforce_bounds(self, v: cython.int) -> cython.int:
        """Restore condition 3 at a vertex."""
        if self.pairs.residual[v] < 0:
            self.shed(v, -self.pairs.residual[v], NEVER)
        while self.price[v] < lower_bound_of(self, v):
            minimum, load = minimum_of(self.pairs, v), degree(self.pairs.graph, v)
            if self.heeds_quotas and 0 < minimum < load:  # at its minimum, the bound is far lower
                self.shed(v, load - minimum, lower_bound_of(self, v))
            else:
                self.lift(v, lower_bound_of(self, v))
        return 0

    def shed(self, v: cython.int, extra: cython.int, ceiling: Wide) -> cython.int:
        """Price out the weakest `extra` pairs of a vertex, or as many as the ceiling allows."""
        mates, weights = neighbours(self.pairs.graph, v), weights_at(self.pairs.weights, v)
        self.ranking.clear()
        for i in range(degree(self.pairs.graph, v)):
            self.ranking.push_back(Ranked(-slack_of(self, v, mates[i], weights[i]), mates[i]))
        self.edges_scanned += self.ranking.size()
        # As in an auction, the weakest pair that stays sets the price, if any does.
        marginal: cython.int = min(extra, degree(self.pairs.graph, v) - 1)
        nth_element(self.ranking.begin(), self.ranking.begin() + marginal, self.ranking.end())
        if self.price[v] + self.ranking[marginal].first >= ceiling:
            return self.lift(v, ceiling)
        set_price(self, v, self.price[v] + self.ranking[marginal].first)
        for i in range(extra):
            self.part(v, self.ranking[i].second)
        return 0

    def lift(self, v: cython.int, price: Wide) -> cython.int:
        """Raise a price, and give up the pairs that are no longer worth it."""
        set_price(self, v, price)
        self.edges_scanned += degree(self.pairs.graph, v)
        for i in range(degree(self.pairs.graph, v) - 1, -1, -1):
            mate = neighbours(self.pairs.graph, v)[i]
            if slack_of(self, v, mate, weights_at(self.pairs.weights, v)[i]) > 0:
                self.part(v, mate)
        return 0

    def centre(self, v: cython.int) -> cython.int:
        """Put a full vertex's price in the middle of what its neighbours' prices allow.

        A search leaves it at one end of that range, where it costs nothing to reach from a hub.
        Every later search through the hub would look at it again, and at all others like it.
        """
        if self.pairs.residual[v] or not degree(self.pairs.graph, v):
            return 0
        surplus: Wide = 0
        self.weakest_mate(v, cython.address(surplus))
        if surplus > self.scale.pin_bonus >> 1:  # all its pairs are pinned: the range has no end
            return 0
        lowest: Wide = self.least_price(v)
        width: Wide = self.price[v] + surplus - lowest
        return set_price(self, v, lowest + (width >> 2 << 1))

    def least_price(self, v: cython.int) -> Wide:
        """The lowest price, down to the lower bound, that covers all open edges at `v`."""
        self.edges_scanned += degree(self.graph, v)
        return self.covering_price(v, 0, lower_bound_of(self, v))

    def covering_price(self, v: cython.int, first: cython.int, price: Wide) -> Wide:
        """The lowest, down to `price`, that covers the open edges at `v` from this position on."""
        adjacent, weights = neighbours(self.graph, v), weights_at(self.weights, v)
        prices, has_marks = self.price.data(), is_marked(self.marks, v)
        for i in range(first, degree(self.graph, v)):
            needed: Wide = unmarked_gain(self, weights[i]) - prices[adjacent[i]]
            if has_marks:
                needed += bonus_of(self.marks, v, adjacent[i])
            if needed > price and not self.pairs.graph.has_edge(v, adjacent[i]):
                price = needed
        return price

    def heed_quotas(self) -> cython.int:
        self.heeds_quotas = self.pairs.has_quotas
        self.group_price.resize(self.pairs.groups.size(), 0)
        return 0

    def note_active_groups(self) -> cython.int:
        group: cython.int
        for group in range(self.group_price.size()):
            note_if_active(self, ~group)
        return 0

    def excess(self, item: cython.int) -> int64_t:
        """About the most searches that an active vertex or group can need."""
        if item < 0:
            residual: int64_t = self.pairs.groups[~item].residual
            return min(max(residual, -residual), 1 + self.graph.edge_count)
        load = degree(self.pairs.graph, item)
        wanted: int64_t = min(self.pairs.residual[item], 1 + degree(self.graph, item) - load)
        lack: int64_t = minimum_of(self.pairs, item) - load if self.heeds_quotas else 0
        if lack > 0 and self.price[item] <= upper_bound_of(self, item) + self.scale.minimum_bonus:
            return min(wanted, lack)
        return wanted


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def note_groups(market: Market, u: cython.int, v: cython.int, residual: cython.int) -> cython.int:
    """List the groups of the two that have just become active, with this residual capacity."""
    if market.heeds_quotas:
        ends: cython.int[2] = [u, v]
        for end in ends:
            group = group_at(market, end)
            if group != NONE and market.pairs.groups[group].residual == residual:
                note_if_active(market, ~group)
    return 0
