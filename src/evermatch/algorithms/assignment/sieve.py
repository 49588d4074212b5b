"""Rule out most edges of a dense graph by one comparison of floats, before any exact arithmetic.

An edge matters to a search only if it leads to its object within the horizon, and by a shorter way
than any before. There are two tests, each with a margin for its rounding:

1. No object is cheaper than the cheapest, so an edge needs a certain gain to stay within the
   horizon. This reads nothing but the weights, and is enough where places are to spare.
2. Once the first has let many edges pass, each object gets the best offer that it has had so far,
   or the one that would put it at the horizon. An edge must beat that.
"""

import cython
from cython.cimports.evermatch.algorithms.assignment.market import Market
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.weights import weights_at
from cython.cimports.evermatch.graph.wide import NEVER, Wide
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.stdint import uint64_t

# A pass over the vertices costs as much as the exact test of one edge for so many of them.
VERTICES_PER_EDGE = cython.declare(cython.int, 4)


class Sieve:
    """It serves one search, during which no price changes. The scale must have no `boost`."""

    def clear(self, side: cython.int) -> cython.void:
        self.side, self.is_open, self.passed = side, False, 0
        self.offers.clear()

    def begin(
        self, market: Market, u: cython.int, start: Wide, horizon: Wide, following: cython.int
    ) -> cython.int:
        """Turn to the edges of a bidder. `following` is probably the next one, or NONE."""
        if not self.is_open:
            self.is_open, self.unit = True, market.scale.to_float(1)
            self.lowest_price = lowest_price(market, 1 - self.side)
        self.sifting.edges = edges_at(market, u)
        self.sifting.following = edges_at(market, u if following == NONE else following)
        self.sifting.sign, self.sifting.position, self.start = market.sign, 0, start
        vertices = market.sides.size()
        if self.offers.empty():
            if self.passed * VERTICES_PER_EDGE < market.threshold_factor * vertices:
                return 0
            self.offers.assign(vertices, INFINITY)
            self.origin, self.cap, self.next_cap = start, NEVER, 0
        if horizon < self.cap and self.passed >= self.next_cap:
            self.cap, self.next_cap = horizon, self.passed + vertices // VERTICES_PER_EDGE
            cap_offers(self, market)
        scale = market.scale
        self.base = self.unit * rounded(start - self.origin)
        self.margin = fabs(self.base) * FLOAT_ERROR + 2 * self.unit * scale.grain
        if not scale.fractional and scale.exponent == 1 and fabs(self.base) < EXACT_BELOW:
            self.margin = 0
        self.sifting.least = self.base - self.margin
        return 0

    def sift(self, market: Market, horizon: Wide) -> cython.int:
        """List the positions of some more edges that may matter. Returns 0 once there are none."""
        sifting = cython.address(self.sifting)
        if sifting.position == sifting.edges.count:
            return 0
        if self.offers.empty():
            grain: Wide = market.scale.grain  # the most that a gain is rounded up by
            gain = rounded(self.start + self.lowest_price - grain - horizon)
            sifting.least = self.unit * (gain - fabs(gain) * FLOAT_ERROR)
            count = sift_by_gain(sifting)
        else:
            count = sift_by_offers(sifting, self.offers.data())
        self.passed += count
        return count


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def edges_at(market: Market, v: cython.int) -> Edges:
    graph = market.graph
    return Edges(neighbours(graph, v), weights_at(market.weights, v), degree(graph, v))


@cython.cfunc
@cython.exceptval(check=False)
def lowest_price(market: Market, side: cython.int) -> Wide:
    price, sides = market.price.data(), market.sides.data()
    adjacent = market.graph.adjacent.data()
    lowest: Wide = NEVER
    for v in range(market.sides.size()):
        if sides[v] == side and price[v] < lowest and adjacent[v].size:
            lowest = price[v]
    return lowest


@cython.cfunc
@cython.exceptval(check=False)
def cap_offers(sieve: Sieve, market: Market) -> cython.void:
    price, sides, offers = market.price.data(), market.sides.data(), sieve.offers.data()
    side, unit = sieve.side, sieve.unit
    reach: Wide = sieve.cap - sieve.origin
    for v in range(market.sides.size()):
        if sides[v] != side:
            offer = rounded(reach - price[v])
            offers[v] = min(offers[v], unit * (offer + fabs(offer) * FLOAT_ERROR))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def rounded(amount: Wide) -> cython.double:
    """To within a few roundings, and exact below 2**53. A cast would call a far slower function."""
    word = cython.cast(cython.longlong, amount)
    if cython.cast(Wide, word) == amount:
        return word
    high = cython.cast(cython.longlong, amount >> 64)
    middle = cython.cast(cython.longlong, cython.cast(uint64_t, amount) >> 1)
    return high * 2.0**64 + middle * 2.0
