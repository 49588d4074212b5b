"""An optimal weighted matching after every update, by keeping Edmonds' dual solution.

Let the gain of an edge be its weight, or minus its cost, plus the bonus of a pin or an anchor. The
lower bound of a vertex is minus what matching it earns: its priority, and the bonus of an objective
that puts size first. With y on vertices and z on blossoms, these invariants prove the optimum:

1. Every edge is covered: y(u) + y(v) + the z of the blossoms that hold both >= its gain.
2. Matched edges and the links of blossoms are tight: there the two sides are equal.
3. y >= its lower bound, with equality at a free vertex; and z >= 0.

A new edge that is covered, or a lost one that was neither matched nor a link, disturbs nothing.
That is most updates. Any other leaves at most two roots, free vertices above their bound
(`repair`), and a search or two restores the third invariant (`rounds`, `search`).

The updates of a batch, or those that remove a node, only restore the first two invariants, and all
their roots search together afterwards. The pairs that users see are a copy (`shown`).

Cost: O(1) for a covered edge, plus the depth of nesting if one blossom holds both ends. Otherwise
a few searches, each near O(m log m) and at worst O(n m log m), against O(n) of them for a solve.

Reference: Edmonds, Maximum matching and a polyhedron with 0,1-vertices (1965).
"""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    Blossoms,
    add_vertices,
    crosses,
    dual_of,
    multiply_duals,
    outdate,
    touch,
)
from cython.cimports.evermatch.algorithms.weighted.jump_start import count_roots, jump_start
from cython.cimports.evermatch.algorithms.weighted.problem import (
    Problem,
    degree,
    edges_at,
    fit_window,
    gain_of,
    lower_bound,
    place_window,
    set_scale,
)
from cython.cimports.evermatch.algorithms.weighted.proof import (
    Solution,
    check_structure,
    read_duals,
)
from cython.cimports.evermatch.algorithms.weighted.repair import Repair
from cython.cimports.evermatch.algorithms.weighted.rounds import Rounds
from cython.cimports.evermatch.algorithms.weighted.scanning import (
    Expected,
    expect_scan,
    fetch_expected,
)
from cython.cimports.evermatch.algorithms.weighted.search import Search
from cython.cimports.evermatch.algorithms.weighted.shown import show_all, show_gains
from cython.cimports.evermatch.graph.intrinsics import prefetch
from cython.cimports.evermatch.graph.mates import FormerMate
from cython.cimports.evermatch.graph.scale import grains
from cython.cimports.evermatch.graph.vertex import NONE, Edge
from cython.cimports.evermatch.graph.wide import Wide, to_int
from cython.cimports.evermatch.runtime.engine import can_postpone, charge_batch
from cython.cimports.evermatch.runtime.weighted_engine import WeightedEngine
from cython.cimports.libc.limits import LLONG_MAX
from cython.cimports.libcpp.vector import vector

from evermatch.runtime.results import Guarantee

# How soon a solve answers Ctrl-C, against the cost of asking.
SCANS_BETWEEN_PAUSES = cython.declare(cython.int, 1 << 20)
# A slow solve starts again by size if one vertex in this many is a root: fewer are soon finished.
MANY_ROOTS = cython.declare(cython.int, 64)
# A batch with more roots than this and half the vertices ends in a solve, which starts better.
FEW_ROOTS = cython.declare(cython.int, 64)
# What a solve is taken to cost, per edge and vertex: how long other ways are tried first.
SOLVE_SCANS_PER_EDGE = cython.declare(cython.int, 8)


@cython.final
@cython.cclass
class PrimalDual(WeightedEngine):
    blossoms: Blossoms
    problem: cython.pointer[Problem]
    is_prioritised: cython.bint  # else every priority is 0, and need not be fetched
    search: Search
    repair: Repair
    rounds: Rounds
    difference: vector[cython.int]  # scratch for `show_gains`
    is_sparing: cython.bint  # the next `show` moves no pair for a tie, as if it were stable
    joined: cython.longlong  # vertices that have an edge
    solves: cython.longlong
    expected: Expected

    def __cinit__(self, stable: cython.bint = False, threshold_factor: cython.double = 1) -> None:
        """With a `threshold_factor` of 0, small graphs are treated like large ones: for tests."""
        self.is_stable, self.takes_stars = stable, True
        self.search = Search(threshold_factor)
        self.blossoms, self.problem = self.search.blossoms, self.search.problem
        self.repair = Repair(self.search, threshold_factor)
        self.rounds = Rounds(self.repair, threshold_factor)

    @cython.cfunc
    def grow(self, count: cython.int) -> cython.void:
        WeightedEngine.grow(self, count)
        before = self.blossoms.count
        add_vertices(self.blossoms, count)
        self.describe_arrays()
        for v in range(before, count):
            self.blossoms.vertices[v].dual = -self.scale.bonus

    @cython.cfunc
    def start(self, restoring: cython.bint) -> cython.void:
        for priority in self.weights.priority:
            self.is_prioritised |= priority != 0
        self.add_up()
        self.find_optimum()
        show_gains(self, self.blossoms, self.problem, cython.address(self.difference), restoring)

    @cython.cfunc
    def weight_added(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.void:
        self.joined += (degree(self.problem, u) == 1) + (degree(self.problem, v) == 1)
        self.take_edge(u, v, weight)

    @cython.cfunc
    def weight_removed(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.void:
        self.drop_edge(u, v, weight)
        if not degree(self.problem, u):
            self.drop_vertex(u)
        if not degree(self.problem, v):
            self.drop_vertex(v)
        self.finish_update()

    @cython.cfunc
    def star_added(self, u: cython.int, count: cython.int) -> cython.void:
        edges = edges_at(self.problem, u)
        self.joined += count == edges.count
        for i in range(edges.count - count, edges.count):
            self.joined += degree(self.problem, edges.ends[i]) == 1
            self.take_edge(u, edges.ends[i], edges.weights[i])

    @cython.cfunc
    def star_leaving(self, u: cython.int) -> cython.void:
        edges = edges_at(self.problem, u)
        for i in range(edges.count):
            self.drop_edge(u, edges.ends[i], edges.weights[i])
        self.drop_vertex(u)
        for v in edges.ends[: edges.count]:
            if degree(self.problem, v) == 1:
                self.drop_vertex(v)
        self.finish_update()

    @cython.cfunc
    def weight_changed(
        self, u: cython.int, v: cython.int, former: cython.double, weight: cython.double
    ) -> cython.void:
        if self.mates.of[u] == v:
            WeightedEngine.weight_changed(self, u, v, former, weight)
            touch(self.blossoms, u)
        if self.behind:
            return
        fit_window(self.problem, weight)
        self.repair.reweigh(u, v, weight, True)
        self.finish_update()

    @cython.cfunc
    def bonuses_changed(self, edges: cython.pointer[vector[Edge]]) -> cython.void:
        self.describe_marks()
        if self.behind:
            return
        for edge in edges[0]:  # not lazily: with its former bonus, a link would soon be matched
            touch(self.blossoms, edge.u)
            self.repair.reweigh(edge.u, edge.v, self.weights.find(edge.u, edge.v)[0], False)
        self.search.raised.root, self.is_sparing = NONE, True
        self.finish_update()

    @cython.cfunc
    def unit_divided(self, bits: cython.int) -> cython.void:
        self.describe_unit()
        multiply_duals(self.blossoms, bits)

    @cython.cfunc
    def priority_changed(self, v: cython.int, former: cython.double) -> cython.void:
        self.is_prioritised = True
        self.describe_arrays()
        if self.behind:
            return
        touch(self.blossoms, v)
        self.repair.bound_moved(v)
        self.finish_update()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def take_edge(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        blossoms, problem = self.blossoms, self.problem
        self.describe_marks()
        fit_window(problem, weight)
        outdate(blossoms, u)
        if self.behind or (
            dual_of(blossoms, u) + dual_of(blossoms, v) >= gain_of(problem, u, v, weight)
            and not crosses(blossoms, u, v)
        ):
            return 0
        self.repair.cover(u, v, weight)
        return self.finish_update()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def drop_edge(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        if self.mates.of[u] == v:
            WeightedEngine.weight_removed(self, u, v, weight)
            touch(self.blossoms, u)
            touch(self.blossoms, v)
        return 0 if self.behind else self.repair.loosen(u, v)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def drop_vertex(self, v: cython.int) -> cython.int:
        """It loses its last edge."""
        self.joined -= 1
        return 0 if self.behind else self.repair.isolate(v)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def finish_update(self) -> cython.int:
        """Repair now, or leave the roots for `resume`. Too many of them are not worth keeping."""
        if self.behind:
            return 0
        if self.holding or can_postpone(self):
            self.search.raised.root = NONE
            roots: cython.longlong = self.blossoms.suspects.size()
            self.behind = can_postpone(self) and roots > FEW_ROOTS + self.joined // 2
            return 0
        if not self.blossoms.suspects.empty():
            self.rounds.settle(LLONG_MAX)
            self.count_scans()
        return self.show()

    @cython.cfunc
    def resume(self) -> cython.void:
        if not can_postpone(self):
            self.settle()

    @cython.cfunc
    def settle(self) -> cython.void:
        """Search from the roots that updates have left. A batch gives up at the cost of a solve."""
        solve_scans = SOLVE_SCANS_PER_EDGE * (self.blossoms.count + self.graph.edge_count)
        while not self.behind and not self.rounds.settle(min(solve_scans, SCANS_BETWEEN_PAUSES)):
            charge_batch(self, self.count_scans(), solve_scans)
            self.pause()
        self.count_scans()
        if not self.behind:
            self.show()

    @cython.cfunc
    def catch_up(self) -> cython.void:
        self.settle()
        WeightedEngine.catch_up(self)

    @cython.cfunc
    def solve(self) -> cython.void:
        self.find_optimum()
        self.behind, self.is_sparing = False, True
        self.show()

    @cython.cfunc
    def find_optimum(self) -> cython.void:
        self.solves += 1
        self.describe_arrays()
        self.describe_unit()
        self.joined = 0
        for v in range(self.blossoms.count):
            self.joined += degree(self.problem, v) > 0
        jump_start(self.rounds, self.scale.size_first)
        if not self.scale.size_first:
            # Weights that are much alike put size first too, and the searches drag on.
            self.search_for(SOLVE_SCANS_PER_EDGE * 2 * self.graph.edge_count)
            if MANY_ROOTS * count_roots(self.rounds) > self.joined:
                jump_start(self.rounds, by_size=True)
        self.search_for(LLONG_MAX)
        for v in range(self.blossoms.count):
            if self.mates.of[v] != NONE:  # the others are touched if they have got a mate
                touch(self.blossoms, v)

    @cython.cfunc
    def search_for(self, scans: cython.longlong) -> cython.void:
        """Search, without the GIL, until no root is left or about so many edges are scanned."""
        rounds = self.rounds
        while scans > 0:
            with cython.nogil:
                is_over: cython.bint = rounds.settle(min(scans, SCANS_BETWEEN_PAUSES))
            scans -= self.count_scans()
            if is_over:
                break
            self.pause()

    @cython.cfunc
    def describe_arrays(self) -> cython.void:
        problem = self.problem
        problem.adjacent, problem.rows = self.graph.adjacent.data(), self.weights.rows.data()
        problem.priority = self.weights.priority.data() if self.is_prioritised else cython.NULL
        problem.edge_count = cython.address(self.graph.edge_count)
        self.describe_marks()

    @cython.cfunc
    def describe_unit(self) -> cython.void:
        """O(n + m) with fractions or an anchor, where the scale's limit says little."""
        scale = self.scale
        set_scale(self.problem, scale, self.sign)
        place_window(self.problem, 0)
        if grains(scale, self.problem.window.limit) < scale.limit:
            fit_window(self.problem, scale.extremes(self.weights, 0).largest)
        self.describe_marks()

    @cython.cfunc
    @cython.inline
    def describe_marks(self) -> cython.void:
        if self.marks.in_use:
            problem, marks = self.problem, self.marks
            problem.pinned, problem.pin_bonus = marks.pinned.adjacent.data(), marks.pin_bonus
            problem.anchored = marks.anchored.adjacent.data()
            problem.anchor_bonus = marks.anchor_bonus

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def count_scans(self) -> cython.longlong:
        """Take over the search's count, and return it."""
        spent = self.search.edges_scanned
        self.search.edges_scanned = 0
        self.edges_scanned += spent
        return spent

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def show(self) -> cython.int:
        is_sparing, self.is_sparing = self.is_sparing or self.is_stable, False
        if self.blossoms.touched.empty():
            return 0
        if is_sparing:
            scratch = cython.address(self.difference)
            return show_gains(self, self.blossoms, self.problem, scratch, False)
        return show_all(self, self.blossoms, self.problem)

    @cython.cfunc
    def restore_mates(self, former: cython.pointer[vector[FormerMate]]) -> cython.void:
        for entry in former[0]:
            self.unpair(entry.vertex)
        for entry in former[0]:
            if entry.mate > entry.vertex:
                self.pair(entry.vertex, entry.mate)

    # Reading.

    @cython.cfunc
    @cython.exceptval(check=False)
    def expect(self, u: cython.int, v: cython.int) -> cython.void:
        prefetch(self.blossoms.vertices + u)
        prefetch(self.blossoms.vertices + v)
        prefetch(self.mates.of.data() + u)

    @cython.cfunc
    @cython.exceptval(check=False)
    def expect_weight(
        self, u: cython.int, v: cython.int, adding: cython.bint, weight: cython.double
    ) -> cython.void:
        """If the update will need a search, note its first vertices."""
        blossoms = self.blossoms
        if blossoms.vertices[u].mate == v or (
            adding
            and dual_of(blossoms, u) + dual_of(blossoms, v) < gain_of(self.problem, u, v, weight)
        ):
            expected, shown = cython.address(self.expected), self.mates.of.data()
            expect_scan(expected, self.problem, blossoms.vertices, shown, u)
            expect_scan(expected, self.problem, blossoms.vertices, shown, v)

    @cython.cfunc
    @cython.exceptval(check=False)
    def fetch_expected(self) -> cython.void:
        fetch_expected(cython.address(self.expected), self.problem, self.blossoms.vertices)

    @cython.cfunc
    def duals(self) -> object:
        """Lists of y >= 0 and of the smallest set by vertex, and of z and the parent by set."""
        y = cython.declare(vector[Wide])
        z = cython.declare(vector[Wide])
        innermost = cython.declare(vector[cython.int])
        parents = cython.declare(vector[cython.int])
        self.list_duals(
            cython.address(y), cython.address(innermost), cython.address(z), cython.address(parents)
        )
        above = [to_int(y[v] - lower_bound(self.problem, v)) for v in range(self.blossoms.count)]
        return above, innermost, [to_int(z[b]) for b in range(z.size())], parents

    @cython.cfunc
    def list_duals(
        self,
        y: cython.pointer[vector[Wide]],
        innermost: cython.pointer[vector[cython.int]],
        z: cython.pointer[vector[Wide]],
        parents: cython.pointer[vector[cython.int]],
    ) -> cython.void:
        duals = Solution(y, innermost, z, parents)
        read_duals(self.blossoms, cython.address(duals))

    @cython.cfunc
    def guarantee(self) -> object:
        return Guarantee(maximal=bool(self.scale.size_first), ratio=1.0)

    @cython.cfunc
    def counters(self) -> dict:
        return {
            "searches": self.rounds.searches,
            "blossoms": self.blossoms.shrunk,
            "floor_blossoms": self.rounds.dummies.added,
            "ghosts": self.repair.lazy_deletions,
            "ghosts_matched": self.repair.deleted_links_matched,
            "solves": self.solves,
        }

    @cython.cfunc
    def check_invariants(self) -> cython.void:
        check_structure(self.repair, self.weights)
