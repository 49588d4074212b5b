"""A session whose edges have weights and whose nodes have priorities."""

import cython
import numpy as np
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.arrays import read_array
from cython.cimports.evermatch.graph.filling import fill, fill_from_matrix
from cython.cimports.evermatch.graph.intrinsics import prefetch
from cython.cimports.evermatch.graph.labels import is_small
from cython.cimports.evermatch.graph.marks import Marks
from cython.cimports.evermatch.graph.probing import fetch_member, fetch_slot
from cython.cimports.evermatch.graph.scale import (
    PRECISE_BITS,
    Scale,
    is_too_coarse,
    is_too_fine,
    tally,
    terms,
)
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.weights import Weights, fetch_row
from cython.cimports.evermatch.graph.wide import Wide, to_int
from cython.cimports.evermatch.runtime.checking import checked_number
from cython.cimports.evermatch.runtime.engine import Engine
from cython.cimports.evermatch.runtime.session import (
    BROKEN,
    BUSY,
    EDGE_ADDED,
    EDGE_REMOVED,
    IDLE,
    PRIORITY_CHANGED,
    UNOPENED,
    WEIGHT_CHANGED,
    Session,
    Step,
    enter,
    enter_repaired,
    leave,
    vertex_slots,
)
from cython.cimports.evermatch.runtime.stars import EDGES_AHEAD, SMALL_STAR, remove_star
from cython.cimports.evermatch.runtime.weighted_engine import WeightedEngine
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector

from evermatch.errors import InputError, MissingNodeError

WEIGHT_LIMIT = cython.declare(cython.double, 2.0**53)


class WeightedSession(Session):
    """Labels, batches, trials and `changes()` are the base class's; this adds the numbers.

    `connect` adds an edge or gives it another weight. The weight comes in `offered`, so the loops
    that look up labels need not know about it. Nothing here assumes one mate per node.
    """

    @property
    def total_weight(self) -> object:
        """The sum of the pairs' weights: an int while all numbers are integers. O(1) amortised.

        Priorities are not part of it.

        >>> WeightedMatching([(1, 2, 5), (2, 3, 7), (3, 4, 3)]).total_weight
        8
        """
        enter_repaired(self)
        try:
            return self.total()
        finally:
            leave(self)

    def _aim(self, size_first: cython.bint, costs: cython.bint) -> None:
        """Set the objective, before `_open`."""
        if self.status == UNOPENED:
            self.size_first, self.costs = size_first, costs

    def _set_priority(self, label: object, side: cython.bint, priority: object) -> None:
        value = checked_number(priority, "priority")
        enter(self)
        try:
            self.prioritise(self.intern(label, side & self.second_side), value)
        finally:
            leave(self)

    def _priority(self, label: object, side: cython.bint) -> object:
        enter(self)
        try:
            v = self.labels.find(label, side & self.second_side)
            if v == NONE:
                raise MissingNodeError(f"node {label!r} is not in the graph")
            return self.as_given(self.weights.priority[v])
        finally:
            leave(self)

    def _weight(self, u: object, v: object) -> object:
        """None if there is no such edge."""
        enter(self)
        try:
            first, second = self.labels.find(u, 0), self.labels.find(v, self.second_side)
            if first == NONE or second == NONE or not self.weights.find(first, second):
                return None
            return self.as_given(self.weights.find(first, second)[0])
        finally:
            leave(self)

    def _fill(
        self,
        edges: cython.const[int64_t][:, ::1],
        weights: cython.const[cython.double][::1],
        are_vertices: cython.bint,
    ) -> None:
        """Before the engine starts: store the first edges, whose ends are labels or vertices."""
        enter(self)
        try:
            if self.graph.edge_count or edges.shape[1] != 2 or len(edges) != len(weights):
                raise InputError("the weights do not correspond to the edges")
            ends = cython.declare(vector[cython.int])
            ends.reserve(2 * len(edges))
            has_fractions: cython.bint = False
            for i in range(edges.shape[0]):
                if not -WEIGHT_LIMIT < weights[i] < WEIGHT_LIMIT:
                    checked_number(weights[i], "weight")
                has_fractions |= weights[i] != cython.cast(int64_t, weights[i])
                ends.push_back(vertex_for(self, edges[i, 0], 0, are_vertices))
                ends.push_back(vertex_for(self, edges[i, 1], self.second_side, are_vertices))
            if not ends.empty():
                self.status = BROKEN
                self.version += 1
                fill(self.weights, cython.address(ends), cython.address(weights[0]))
                if has_fractions:
                    self.scale.fractional = 1  # `refit` counts them
                    self.refit(0)
                self.status = BUSY
        finally:
            leave(self)

    def _fill_from_matrix(self, cells: cython.const[cython.double][:, ::1]) -> None:
        """Like `_fill`, when the only nodes are the rows and then the columns. NaN is no edge."""
        enter(self)
        try:
            rows, columns = cells.shape[0], cells.shape[1]
            if self.graph.edge_count or rows + columns != vertex_slots(self):
                raise InputError("the matrix does not correspond to the nodes")
            for v in range(rows + columns):
                vertex_for(self, v, v >= rows, True)
            has_fractions: cython.bint = False
            for i in range(rows):
                for j in range(columns):
                    cell = cells[i, j]
                    if -WEIGHT_LIMIT < cell < WEIGHT_LIMIT:
                        has_fractions |= cell != cython.cast(int64_t, cell)
                    elif cell == cell:
                        checked_number(cell, "weight")
            if rows and columns:
                self.status = BROKEN
                self.version += 1
                fill_from_matrix(self.weights, cython.address(cells[0, 0]), rows, columns)
                if has_fractions:
                    self.scale.fractional = 1  # `refit` counts them
                    self.refit(0)
                self.status = BUSY
        finally:
            leave(self)

    def _load_numbers(self, edges: object, weights: list, priorities: list) -> None:
        """After `_load_numbered`: give each of its edges a weight, and each node a priority."""
        enter(self)
        try:
            ends = cython.declare(vector[cython.int])
            read_array(edges, cython.address(ends), 0, self.labels.count)
            if ends.size() != 2 * len(weights) or len(priorities) != vertex_slots(self):
                raise InputError("the weights or the priorities do not correspond to the graph")
            for i in range(ends.size() // 2):
                self.offered = checked_number(weights[i], "weight")
                if self.graph.has_edge(ends[2 * i], ends[2 * i + 1]):
                    self.connect(ends[2 * i], ends[2 * i + 1])
            for v in range(vertex_slots(self)):
                self.prioritise(v, checked_number(priorities[v], "priority"))
        finally:
            leave(self)

    def _weights_of(self, edges: object) -> object:
        """The weights of a (k, 2) array of edges: int64 while all numbers are integers."""
        enter(self)
        try:
            ends = cython.declare(vector[cython.int])
            read_array(edges, cython.address(ends), 0, vertex_slots(self))
            array = np.empty(ends.size() // 2)
            listed: cython.double[::1] = array
            for i in range(listed.shape[0]):
                weight = self.weights.find(ends[2 * i], ends[2 * i + 1])
                if weight == cython.NULL:
                    raise IndexError("that is not an edge")
                listed[i] = weight[0]
            return array if self.scale.fractional else array.astype(np.int64)
        finally:
            leave(self)

    def _priorities(self) -> object:
        """By vertex, like `_weights_of`."""
        enter(self)
        try:
            start = cython.cast(cython.p_char, self.weights.priority.data())
            array = np.frombuffer(start[: 8 * cython.cast(cython.Py_ssize_t, vertex_slots(self))])
            return array if self.scale.fractional else array.astype(np.int64)
        finally:
            leave(self)

    def _duals(self) -> tuple:
        """The number of units in 1, a matched vertex's bonus, and the engine's duals, in units."""
        enter_repaired(self)
        try:
            one: object = 1
            return (
                one << self.scale.exponent,
                to_int(self.scale.bonus),
                self.weighted_engine.duals(),
            )
        finally:
            leave(self)

    def _spare_pairs(self) -> object:
        enter_repaired(self)
        try:
            return self.weighted_engine.spare_pairs()
        finally:
            leave(self)

    def start_empty(self) -> cython.void:
        Session.start_empty(self)
        self.status = BROKEN
        self.weights = Weights(self.graph)
        self.scale, self.marks = Scale(self.size_first), Marks()
        self.copy_levels()
        self.attach(WeightedEngine(), 0, False)

    def attach(self, engine: Engine, seed: cython.ulonglong, restoring: cython.bint) -> cython.void:
        """An engine that knows nothing of weights stands for one that matches nothing."""
        self.status = BROKEN
        self.weighted_engine = engine if isinstance(engine, WeightedEngine) else WeightedEngine()
        self.weighted_engine.weights = self.weights
        self.weighted_engine.scale = self.scale
        self.weighted_engine.marks = self.marks
        self.weighted_engine.sign = -1 if self.costs else 1
        self.weighted_engine.may_stop = not self.mates.logging
        Session.attach(self, self.weighted_engine, seed, restoring)
        self.weighted_engine.may_stop = False

    def catch_up(self) -> cython.int:
        """Ctrl-C leaves the repair to the next reader. In a trial, which must end, it waits."""
        engine = self.weighted_engine
        if engine.may_postpone:
            engine.may_stop, engine.stopped = not self.mates.logging, False
            try:
                engine.catch_up()
            except BaseException:
                self.status = IDLE if engine.stopped else BROKEN
                raise
            finally:
                engine.may_stop = False
            engine.may_postpone = self.open_batches > 0
        return 0

    def grow(self, count: cython.int) -> cython.void:
        self.weights.grow(count)
        self.marks.grow(count)
        Session.grow(self, count)
        if count > self.scale.vertex_limit:
            self.refit(0)

    def connect(self, u: cython.int, v: cython.int) -> cython.int:
        """Give the edge between two different vertices its weight. True unless it had it."""
        weight: cython.double = self.offered
        fetch_ends(self, u, v)
        stored = self.weights.find(u, v)
        if stored and stored[0] == weight:
            return False
        begin_change(self, weight)
        if not stored:
            if self.mates.logging:
                self.steps.push_back(Step(EDGE_ADDED, u, v))
            self.weights.insert(u, v, weight)
            self.weighted_engine.weight_added(u, v, weight)
            self.status = BUSY
        else:
            former: cython.double = stored[0]
            self.weights.replace(u, v, weight)
            self.weighted_engine.weight_changed(u, v, former, weight)
            end_change(self, Step(WEIGHT_CHANGED, u, v), former)
        return True

    def disconnect(self, u: cython.int, v: cython.int) -> cython.int:
        former: cython.double = 0
        fetch_ends(self, u, v)
        self.status = BROKEN
        removed = self.weights.remove(u, v, cython.address(former))
        if removed:
            self.version += 1
            self.weighted_engine.weight_removed(u, v, former)
            end_change(self, Step(EDGE_REMOVED, u, v), former)
        self.status = BUSY
        return removed

    def prioritise(self, v: cython.int, priority: cython.double) -> cython.void:
        former: cython.double = self.weights.priority[v]
        if priority != former:
            begin_change(self, priority)
            self.weights.priority[v] = priority
            self.weighted_engine.priority_changed(v, former)
            end_change(self, Step(PRIORITY_CHANGED, v, NONE), former)

    def isolate(self, v: cython.int) -> cython.void:
        """One repair for all the edges, or the engine would look for mates that are leaving."""
        engine = self.weighted_engine
        was_holding, engine.holding = engine.holding, True
        if engine.takes_stars and degree(self.graph, v) > SMALL_STAR:
            remove_star(self, v)
        while degree(self.graph, v) > 2 * EDGES_AHEAD:
            last = neighbours(self.graph, v) + degree(self.graph, v) - 1
            fetch_slot(self.weights, (last - 2 * EDGES_AHEAD)[0], v)
            fetch_member(self.weights, (last - EDGES_AHEAD)[0], v)
            self.disconnect(v, (last - (last[0] == self.mates.of[v]))[0])
        Session.isolate(self, v)
        engine.holding = was_holding
        if not was_holding:
            self.status = BROKEN
            engine.resume()
            self.status = BUSY

    def dismiss(self, v: cython.int) -> cython.void:
        self.prioritise(v, 0)
        Session.dismiss(self, v)

    def undo(self, step: Step) -> cython.void:
        kept = self.formers.size()
        if step.kind in (EDGE_REMOVED, WEIGHT_CHANGED, PRIORITY_CHANGED):
            kept -= 1
            self.offered = self.formers.back()
        if step.kind == WEIGHT_CHANGED:
            self.connect(step.u, step.v)
        elif step.kind == PRIORITY_CHANGED:
            self.prioritise(step.u, self.offered)
        else:
            Session.undo(self, step)
        self.formers.resize(kept)

    def forget_steps(self) -> cython.void:
        self.formers.clear()
        Session.forget_steps(self)

    def check_range(self, coming: cython.double) -> cython.void:
        """A number is too large for the present unit: the moment to refuse it."""

    def refit(self, coming: cython.double) -> cython.void:
        self.scale.fit(self.weights, coming)
        self.copy_levels()
        self.weighted_engine.rescaled()

    def copy_levels(self) -> cython.void:
        self.marks.pin_bonus = self.scale.pin_bonus
        self.marks.anchor_bonus = self.scale.anchor_bonus

    def as_given(self, number: cython.double) -> object:
        if self.scale.fractional:
            return number
        return cython.cast(cython.longlong, number)

    def total(self) -> object:
        if self.scale.fractional:
            return self.float_total()
        return to_int(self.weighted_engine.summed_units() >> self.scale.exponent)

    def float_total(self) -> cython.double:
        amount: Wide = self.weighted_engine.summed_units()
        # Rounding can have cost each pair a grain. That shows only if the pairs are all tiny.
        rounding: Wide = cython.cast(Wide, self.scale.grain) * self.mates.size
        bits: cython.int = PRECISE_BITS
        if self.scale.coarse and max(amount, -amount) >> bits < rounding:
            return self.weighted_engine.summed_weights()
        return self.scale.to_float(amount)


@cython.cfunc
@cython.exceptval(-1)
def vertex_for(
    session: WeightedSession, end: int64_t, side: cython.int, is_vertex: cython.bint
) -> cython.int:
    if is_vertex:
        if not 0 <= end < vertex_slots(session) or session.labels.side[end] != side:
            raise IndexError(f"vertex {end} is not on that side")
        return end
    if not is_small(end):
        return session.intern(end, side)
    v = session.labels.find_number(end, side)
    return v if v != NONE else session.admit(session.labels.add_number(end, side))


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def begin_change(session: WeightedSession, coming: cython.double) -> cython.int:
    """Make sure that the scale suits a number that is about to be stored."""
    is_too_large = is_too_fine(session.scale, coming)
    if is_too_large:
        session.check_range(coming)
    session.status = BROKEN
    session.version += 1
    tally(session.scale, coming, 1)
    if (
        is_too_large
        or is_too_coarse(session.scale)
        or terms(session.weights) > session.scale.vertex_limit
    ):
        session.refit(coming)
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def end_change(session: WeightedSession, step: Step, former: cython.double) -> cython.int:
    """Account for a number that is no longer stored."""
    if session.mates.logging:
        session.steps.push_back(step)
        session.formers.push_back(former)
    tally(session.scale, former, -1)
    if is_too_coarse(session.scale):
        session.refit(0)
    session.status = BUSY
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def fetch_ends(session: WeightedSession, u: cython.int, v: cython.int) -> cython.void:
    """Ask for all that an update reads at once, so that it waits for memory only once."""
    prefetch(cython.address(session.graph.adjacent[u]))
    prefetch(cython.address(session.graph.adjacent[v]))
    fetch_row(session.weights, u)
    fetch_row(session.weights, v)
    session.engine.expect(u, v)
