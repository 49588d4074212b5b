"""Successive shortest paths for minimum-cost flow, with the prices kept between updates.

A new edge that the prices cover, or a lost one that was no pair, disturbs nothing. That is most
updates. Any other change of an edge leaves at most two active vertices (`market`), and a search
discharges each (`search`), without scanning the hubs on its way (`potentials`).

A change at a vertex, or a solve from scratch, can leave many (`discharging`). A solve with weights
whose searches grow long goes over to cost scaling (`scaling`).

Pins and anchors are part of an edge's gain, and minimums of a vertex's. A group is one more node
between its members and the sink. A solve leaves minimums and groups aside at first, and then
discharges whatever they make active. `optima` brings back earlier pairs that are as good.

Cost: O(1) for a covered edge, and else at most two searches of O(m log m). A change at a vertex
costs at most a search for each pair that it gains or loses. Nothing depends on a capacity that is
not used.

Reference: successive shortest paths with potentials, after Tomizawa (1971) and Edmonds and Karp
(1972).
"""

import cython
from cython.cimports.evermatch.algorithms.assignment.auction import (
    open_market,
    open_warm,
)
from cython.cimports.evermatch.algorithms.assignment.discharging import Discharger
from cython.cimports.evermatch.algorithms.assignment.market import (
    cover_if_open,
    is_active,
    note_if_active,
)
from cython.cimports.evermatch.algorithms.assignment.optima import (
    RESTORING,
    ROUNDING,
    TOLERANCE,
    Allowance,
    check_slackness,
    flip_all,
    optimal_face,
    return_unless_worse,
)
from cython.cimports.evermatch.algorithms.assignment.potentials import (
    OPEN,
    PAIRED,
    lower_bound_of,
    note_edge,
    note_member,
    plain_bound,
    set_price,
    slack_of,
)
from cython.cimports.evermatch.algorithms.assignment.scaling import scale_costs
from cython.cimports.evermatch.algorithms.assignment.search import Search
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.intrinsics import prefetch
from cython.cimports.evermatch.graph.scale import is_too_fine, units
from cython.cimports.evermatch.graph.vertex import NONE, Edge
from cython.cimports.evermatch.graph.weights import weights_at
from cython.cimports.evermatch.graph.wide import Wide, to_int
from cython.cimports.evermatch.runtime.engine import can_postpone, charge_batch
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector

from evermatch.runtime.results import Guarantee

# Vertices that one tree scans before a second is tried. Most end sooner, and a restart loses them.
HEAD_START = cython.declare(cython.int, 16)
SOLVE_SCANS_PER_EDGE = cython.declare(cython.int, 8)  # a batch may spend so much on single repairs


@cython.final
@cython.cclass
class ShortestPaths(Discharger):
    weightless: cython.bint  # every gain is 0
    scanned_before: int64_t  # the latest repair's end
    earlier: int64_t  # the length of the log before the updates that await repair, or NONE
    deviation: vector[Edge]  # of the pairs from the exact optimum, as `optima` allows it
    allowance: Allowance  # for the pairs at `earlier`
    newcomer: cython.int  # the latest vertex to get a first edge
    scaling_phases: int64_t
    solves: int64_t

    def __cinit__(
        self,
        stable: cython.bint = False,
        weightless: cython.bint = False,
        threshold_factor: cython.double = 1,
    ) -> None:
        self.is_stable, self.weightless = stable, weightless
        self.threshold_factor = threshold_factor
        self.search = Search(cython.cast(cython.int, threshold_factor * HEAD_START))
        self.earlier = self.newcomer = NONE

    @cython.cfunc
    def start(self, restoring: cython.bint) -> cython.void:
        if self.weightless:
            self.sign = 0
        for priority in self.weights.priority:
            self.has_priorities |= priority != 0
        self.add_up()
        self.allowance = RESTORING if restoring else ROUNDING
        self.solve()

    # The updates. While the engine is behind, they only keep the pairs within the graph and the
    # vertices' capacities.

    @cython.cfunc
    def weight_added(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.void:
        if self.behind:
            return
        note_edge(self, u, v, weight, OPEN)
        can_wait: cython.bint = self.holding or can_postpone(self)
        if can_wait and u != self.newcomer != v:
            self.note_newcomer(u if degree(self.graph, u) <= degree(self.graph, v) else v)
        slack: Wide = slack_of(self, u, v, weight)
        if slack >= 0:
            return
        self.begin_update()
        x = self.newcomer
        if can_wait and x in (u, v) and self.may_bid_later(x):
            self.bid_later(x, self.price[x] - slack)
        else:
            self.cover(u, v, weight)
            self.resume()

    @cython.cfunc
    def star_added(self, u: cython.int, count: cython.int) -> cython.void:
        if self.behind:
            return
        first = degree(self.graph, u) - count
        ends, weights = neighbours(self.graph, u) + first, weights_at(self.weights, u) + first
        for i in range(0 if self.queues.empty() else count):
            note_edge(self, u, ends[i], weights[i], OPEN)
        price: Wide = self.covering_price(u, first, self.price[u])
        if price == self.price[u]:
            return
        self.begin_update()
        if self.may_bid_later(u):
            self.bid_later(u, price)
        else:
            for i in range(count):
                cover_if_open(self, u, ends[i], weights[i])
            self.resume()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def may_bid_later(self, v: cython.int) -> cython.bint:
        return not self.pairs.recording and not degree(self.pairs.graph, v)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def bid_later(self, v: cython.int, price: Wide) -> cython.int:
        """Cover new edges by a higher price alone, so that one search serves them all."""
        was_active = is_active(self, v)
        set_price(self, v, price)
        if not was_active:
            self.resume()  # for those before it, so that a long batch is charged as it goes
            self.begin_update()
            note_if_active(self, v)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def note_newcomer(self, v: cython.int) -> cython.void:
        """More edges of a new node tend to follow. Until it has them all, its price covers them."""
        if degree(self.graph, v) == 1:
            self.newcomer = v

    @cython.cfunc
    def weight_removed(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.void:
        if not self.deviation.empty():
            self.begin_update()
            self.part(u, v)
            note_if_active(self, u)  # the edge may have been a pair of the exact optimum
            note_if_active(self, v)
            self.note_active_groups()
            self.resume()
        elif (self.behind or slack_of(self, u, v, weight) <= 0) and self.pairs.graph.has_edge(u, v):
            self.begin_update()
            self.part(u, v)
            self.resume()

    @cython.cfunc
    def star_leaving(self, u: cython.int) -> cython.void:
        self.begin_update()
        while degree(self.pairs.graph, u):
            self.part(u, neighbours(self.pairs.graph, u)[0])
        self.resume()

    @cython.cfunc
    def weight_changed(
        self, u: cython.int, v: cython.int, former: cython.double, weight: cython.double
    ) -> cython.void:
        if self.pairs.graph.has_edge(u, v):
            self.pairs.weights.replace(u, v, weight)
            self.total += units(self.scale, weight) - units(self.scale, former)
        if not self.behind:
            self.begin_update()
            self.part_if_unworthy(u, v, weight)
            cover_if_open(self, u, v, weight)
            self.resume()

    @cython.cfunc
    def bonuses_changed(self, edges: cython.pointer[vector[Edge]]) -> cython.void:
        if self.behind:
            return
        self.begin_update()
        for edge in edges[0]:  # first, since `cover` relies on the surplus of other pairs
            self.part_if_unworthy(edge.u, edge.v, self.weights.find(edge.u, edge.v)[0])
        for edge in edges[0]:
            cover_if_open(self, edge.u, edge.v, self.weights.find(edge.u, edge.v)[0])
        self.edges_scanned += edges.size()
        self.resume()

    @cython.cfunc
    def priority_changed(self, v: cython.int, former: cython.double) -> cython.void:
        self.has_priorities = True
        self.capacity_changed(v)

    @cython.cfunc
    def capacity_changed(self, v: cython.int) -> cython.void:
        while self.behind and self.pairs.residual[v] < 0:
            self.release(v, neighbours(self.pairs.graph, v)[0])
        if self.behind:
            return
        self.heed_quotas()
        self.begin_update()
        if not degree(self.graph, v):  # a node that arrives with a minimum needs no search
            set_price(self, v, lower_bound_of(self, v))
        was_over: cython.bint = self.pairs.residual[v] < 0
        self.enforce_bounds(v)
        note_member(self, v)
        if was_over:  # the earlier pairs cannot come back, but those that are left of them can
            self.earlier = self.mates.log.size()
        note_if_active(self, v)
        self.resume()

    @cython.cfunc
    def group_changed(self, group: cython.int) -> cython.void:
        self.heed_quotas()
        if not self.behind:
            self.begin_update()
            if self.pairs.groups[group].members.empty():
                self.group_price[group] = 0
            note_if_active(self, ~group)
            self.resume()

    @cython.cfunc
    def restore_pairs(self, log_length: cython.size_t) -> cython.void:
        self.begin_update()
        self.earlier, self.allowance = log_length, RESTORING
        self.end_update()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def part_if_unworthy(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        is_pair = self.pairs.graph.has_edge(u, v)
        note_edge(self, u, v, weight, PAIRED if is_pair else OPEN)
        return self.part(u, v) if is_pair and slack_of(self, u, v, weight) > 0 else 0

    # The repair.

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def begin_update(self) -> cython.int:
        """Remember the pairs, and go on from the exact optimum."""
        if self.earlier == NONE:
            self.earlier = self.mates.log.size()
            if not self.deviation.empty():
                self.pairs.recording, self.allowance = True, TOLERANCE
                flip_all(self, cython.address(self.deviation))
                self.deviation.clear()
        return 0

    @cython.cfunc
    def resume(self) -> cython.void:
        """Finish the updates. In a batch, fall behind once that has cost as much as a solve."""
        if self.behind:
            self.active.clear()
            self.earlier = NONE
        elif not self.holding and self.earlier != NONE:
            self.discharge_all()
            self.end_update()
            spent = self.edges_scanned - self.scanned_before
            charge_batch(self, spent, SOLVE_SCANS_PER_EDGE * self.graph_size())
            self.scanned_before = self.edges_scanned

    @cython.cfunc
    def catch_up(self) -> cython.void:
        was_behind = self.behind
        self.resume()
        self.behind, self.newcomer = was_behind, NONE
        Discharger.catch_up(self)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def end_update(self) -> cython.int:
        if self.pairs.recording or self.allowance == RESTORING:
            return_unless_worse(self, self.earlier, self.allowance, cython.address(self.deviation))
            if not self.mates.logging:
                self.mates.log.clear()
            self.pairs.recording = self.is_stable
        self.earlier, self.allowance = NONE, ROUNDING
        return 0

    @cython.cfunc
    def solve(self) -> cython.void:
        """Start afresh, but keep the pairs if they turn out to be optimal."""
        self.solves += 1
        if not self.deviation.empty():
            self.deviation.clear()
            self.allowance = TOLERANCE
        if self.earlier == NONE or not self.pairs.recording:
            self.earlier = self.mates.log.size()
            self.pairs.recording = self.mates.size > 0
        self.heeds_quotas = False
        self.group_price.clear()
        if not self.first_prices.empty():
            open_warm(self)
            self.discharge_many(False)
        else:
            open_market(self)
            self.hold_auction()
            if not self.discharge_many(not self.weightless):
                self.scaling_phases += scale_costs(self)
        self.discharge_all()
        self.heed_quotas()
        if self.heeds_quotas:
            self.note_active_groups()
            v: cython.int
            for v in range(self.sides.size()):
                note_if_active(self, v)
            self.discharge_all()
        self.end_update()
        self.mates.log.shrink_to_fit()
        self.pairs.recording = self.is_stable
        self.scanned_before = self.edges_scanned
        self.behind = False

    # Reading.

    @cython.cfunc
    @cython.exceptval(check=False)
    def expect(self, u: cython.int, v: cython.int) -> cython.void:
        prefetch(self.price.data() + u)
        prefetch(self.price.data() + v)

    @cython.cfunc
    @cython.exceptval(check=False)
    def expect_weight(
        self, u: cython.int, v: cython.int, adding: cython.bint, weight: cython.double
    ) -> cython.void:
        if adding and (is_too_fine(self.scale, weight) or slack_of(self, u, v, weight) >= 0):
            return
        ends: cython.int[2] = [u, v]
        for end in ends:
            prefetch(cython.address(self.pairs.residual[end]))
            prefetch(cython.address(self.pairs.graph.adjacent[end]))
            prefetch(cython.address(self.pairs.weights.rows[end]))

    @cython.cfunc
    def duals(self) -> object:
        """How far each price is above its `plain_bound`; then the groups' prices."""
        prices = [to_int(self.price[v] - plain_bound(self, v)) for v in range(self.sides.size())]
        return prices + [to_int(self.group_price[g]) for g in range(self.group_price.size())]

    @cython.cfunc
    def optimal_face(self) -> tuple:
        return optimal_face(self)

    @cython.cfunc
    def guarantee(self) -> object:
        return Guarantee(maximal=bool(self.scale.size_first), ratio=1.0)

    @cython.cfunc
    def counters(self) -> dict:
        return {
            "searches": self.search.count,
            "meetings": self.search.meetings,
            "auction_rounds": self.rounds,
            "floods": self.primal_dual_phases,
            "scaling_phases": self.scaling_phases,
            "queues": self.queues.size(),
            "solves": self.solves,
        }

    @cython.cfunc
    def check_invariants(self) -> cython.void:
        flip_all(self, cython.address(self.deviation))
        check_slackness(self)
        flip_all(self, cython.address(self.deviation))
