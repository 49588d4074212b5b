"""The loop that applies many updates, one by one, without returning to Python."""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.time import perf_counter_ns
from cython.cimports.evermatch.graph.arrays import to_array
from cython.cimports.evermatch.graph.labels import Labels, is_small
from cython.cimports.evermatch.graph.vertex import NONE, Edge
from cython.cimports.evermatch.runtime.checking import checked_number
from cython.cimports.evermatch.runtime.ends import FIRST_CODE, Codes, coded_entry, dense_vertex
from cython.cimports.evermatch.runtime.engine import can_postpone
from cython.cimports.evermatch.runtime.fetching import fetch_ahead
from cython.cimports.evermatch.runtime.gathering import (
    Star,
    gather,
    gather_rows,
    note_addition,
    store,
)
from cython.cimports.evermatch.runtime.session import (
    ABSENT,
    APPLIED,
    BUSY,
    DUPLICATE,
    LOOP,
    Session,
    enter,
    enter_repaired,
    leave,
)
from cython.cimports.evermatch.runtime.totals import Totals
from cython.cimports.evermatch.runtime.weighted_session import WeightedSession
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector

from evermatch.errors import InputError
from evermatch.runtime.results import Report

WORK_BETWEEN_PAUSES = cython.declare(cython.longlong, 1 << 18)


@cython.final
@cython.cclass
class Batch:
    """The counts of one `apply` or `replay`, and the loops that add to them."""

    session: Session
    weighted: WeightedSession  # the same object, or None
    weight: cython.pointer[cython.const[cython.double]]  # of the current row of an array
    totals: Totals  # None unless weights are traced
    outcomes: cython.longlong[4]
    processed = cython.declare(cython.longlong, visibility="readonly")
    postponing: cython.bint  # else each update is repaired, even inside an open batch
    gathering: cython.bint  # the engine takes stars, and nobody sees the states in between
    star: Star
    tracing: cython.bint
    sizes: vector[cython.int]
    timing: cython.bint
    moments: vector[int64_t]  # of the start, and of the end of each update, in nanoseconds
    next_pause: cython.longlong
    window_start: cython.longlong  # the value of `processed` at which the window begins
    window_end: cython.longlong
    forecast: object  # what the engine has made of the window
    coded_labels: list  # of the latest Packed chunk
    coded_vertices: Codes
    coded_version: cython.longlong  # of the session, as long as `coded_vertices` holds

    def __cinit__(
        self, session: Session, tracing: cython.bint, postponing: cython.bint = False
    ) -> None:
        self.session = session
        self.postponing = postponing and not tracing
        self.tracing = tracing
        if isinstance(session, WeightedSession):
            self.weighted = session
            self.totals = Totals() if tracing else None

    def report(self) -> Report:
        return Report(
            applied=self.outcomes[cython.cast(cython.int, APPLIED)],
            loops=self.outcomes[cython.cast(cython.int, LOOP)],
            duplicates=self.outcomes[cython.cast(cython.int, DUPLICATE)],
            absent=self.outcomes[cython.cast(cython.int, ABSENT)],
            sizes=to_array(cython.address(self.sizes)) if self.tracing else None,
            weights=None if self.totals is None else self.totals.to_array(),
        )

    def start_timing(self, expected: cython.uint) -> None:
        self.timing = True
        self.moments.assign(expected + 1, 0)  # so that no update pays for new memory
        self.moments.assign(1, perf_counter_ns())

    def latencies(self) -> object:
        """The nanoseconds that each update took since `start_timing`."""
        start = cython.cast(cython.p_char, self.moments.data())
        return np.diff(np.frombuffer(start[: 8 * self.moments.size()], np.int64))

    def window_wanted(self) -> int:
        """How many updates the engine wants to foresee next; 0 if it never looks ahead."""
        enter(self.session)
        leave(self.session)
        return self.session.engine.window_wanted()

    def foresee(self, updates: object) -> None:
        """Show the engine the updates that come next, without creating their nodes."""
        session = self.session
        enter(session)
        try:
            window = cython.declare(vector[Edge])
            unknown = Labels(session.second_side)
            for _, u, v in updates:
                first = self.foreseen_vertex(u, 0, unknown)
                second = self.foreseen_vertex(v, session.second_side, unknown)
                window.push_back(Edge(first, second))
            self.forecast = session.engine.foresee(cython.address(window))
            self.window_start = self.processed
            self.window_end = self.processed + window.size()
        finally:
            leave(session)

    def apply_one(self, update: tuple) -> None:
        """Apply an update from `checked_update`."""
        self.begin()
        try:
            self.record(self.apply_tuple(update))
        finally:
            self.end()

    def apply_list(self, updates: list) -> None:
        """Apply updates from `checked_updates`."""
        self.begin()
        try:
            for update in updates:
                self.record(self.apply_tuple(update))
        finally:
            self.end()

    def apply_array(
        self,
        updates: cython.const[int64_t][:, ::1],
        weights: cython.const[cython.double][::1] = None,
    ) -> None:
        """Apply the rows (op, u, v), in which any op but 0 adds. `weights` may be None."""
        count = self.count_rows(updates, -1 if weights is None else len(weights))
        self.begin()
        try:
            i: cython.Py_ssize_t = 0
            while i < count:
                row = cython.address(updates[i, 0])
                if self.weighted is not None:
                    self.offer(cython.address(weights[i]))
                self.fetch_ahead(row, count - i)
                if is_small(row[1]) and is_small(row[2]) and not self.session.engine.degree_limit:
                    self.record(self.apply_numbers(row[0] != 0, row[1], row[2]))
                else:
                    self.record(self.apply_labels(row[0] != 0, row[1], row[2]))
                i += 1 if self.star.ends.empty() else 1 + self.gather_rows(row, count - i)
        finally:
            self.end()

    def apply_packed(
        self,
        updates: cython.const[int64_t][:, ::1],
        labels: list,
        weights: cython.const[cython.double][::1] = None,
    ) -> None:
        """Apply the rows of a Packed chunk. A label is hashed once, not at every update."""
        count = self.count_rows(updates, -1 if weights is None else len(weights))
        self.begin()
        try:
            if labels is not self.coded_labels:
                self.coded_vertices.clear()
                self.coded_labels = labels
            self.coded_vertices.resize(len(labels) * self.session.labels.side_count, NONE)
            i: cython.Py_ssize_t = 0
            while i < count:
                row = cython.address(updates[i, 0])
                if self.weighted is not None:
                    self.offer(cython.address(weights[i]))
                self.fetch_ahead(row, count - i)
                self.record(self.apply_codes(row[0] != 0, row[1], row[2]))
                i += 1 if self.star.ends.empty() else 1 + self.gather_rows(row, count - i)
        finally:
            self.end()

    @cython.cfunc
    @cython.exceptval(-1)
    def count_rows(
        self, updates: cython.const[int64_t][:, ::1], weight_count: cython.Py_ssize_t
    ) -> cython.Py_ssize_t:
        if updates.shape[1] != 3:
            raise InputError("an array of updates needs three columns")
        if self.weighted is not None and weight_count != len(updates):
            raise InputError("every update needs a weight")
        return updates.shape[0]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def offer(self, weight: cython.pointer[cython.const[cython.double]]) -> cython.void:
        self.weight, self.weighted.offered = weight, weight[0]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def fetch_ahead(
        self, row: cython.pointer[cython.const[int64_t]], remaining: cython.Py_ssize_t
    ) -> cython.void:
        codes = cython.address(self.coded_vertices)
        fetch_ahead(self.session, self.weighted, codes, row, self.weight, remaining)

    @cython.cfunc
    @cython.exceptval(-1)
    def gather_rows(
        self, row: cython.pointer[cython.const[int64_t]], remaining: cython.Py_ssize_t
    ) -> cython.Py_ssize_t:
        """A shortcut for the rows after `row` that belong to its star. Returns how many."""
        star, codes = cython.address(self.star), cython.address(self.coded_vertices)
        count = gather_rows(star, self.weighted, codes, row, self.weight, remaining)
        self.outcomes[cython.cast(cython.int, APPLIED)] += count
        self.processed += count
        return count

    @cython.cfunc
    def begin(self) -> cython.int:
        if self.postponing:
            enter(self.session)
        else:
            enter_repaired(self.session)
            self.session.engine.may_postpone = False
        self.star.run = 0
        self.gathering = (
            self.weighted is not None
            and self.weighted.weighted_engine.takes_stars
            and can_postpone(self.session.engine)
        )
        if self.coded_version != self.session.version:  # somebody else may have removed nodes
            self.coded_vertices.clear()
        if self.processed < self.window_end:
            self.session.engine.forecast = self.forecast
            self.session.engine.window_position = self.processed - self.window_start
        else:
            self.window_end = 0
        return 0

    @cython.cfunc
    def end(self) -> cython.int:
        try:
            return self.store_star() if self.session.status == BUSY else 0
        finally:
            self.session.engine.window_position = NONE
            if not self.postponing:
                self.session.engine.may_postpone = self.session.open_batches > 0
            self.coded_version = self.session.version
            leave(self.session)

    @cython.cfunc
    @cython.inline
    def store_star(self) -> cython.int:
        if not self.star.ends.empty():
            duplicates = store(cython.address(self.star), self.weighted)
            self.outcomes[cython.cast(cython.int, APPLIED)] -= duplicates
            self.outcomes[cython.cast(cython.int, DUPLICATE)] += duplicates
        return 0

    @cython.cfunc
    @cython.inline
    def apply_tuple(self, update: tuple) -> cython.int:
        if self.weighted is None:
            op, u, v = update
        else:
            with cython.boundscheck(True):
                op, u, v = update[0], update[1], update[2]
                if op:
                    self.weighted.offered = checked_number(update[3], "weight")
        return self.apply_labels(op, u, v)

    @cython.cfunc
    def apply_labels(self, adding: cython.bint, u: object, v: object) -> cython.int:
        if self.gathering and adding:
            first = self.session.labels.find(u, 0)
            second = self.session.labels.find(v, self.session.second_side)
            if first != NONE != second and first != second:
                return self.apply_vertices(adding, first, second)
        self.store_star()
        return self.session.connect_labels(u, v) if adding else self.session.disconnect_labels(u, v)

    @cython.cfunc
    @cython.inline
    def apply_numbers(self, adding: cython.bint, u: int64_t, v: int64_t) -> cython.int:
        side = self.session.second_side
        first = self.vertex_of(u, 0, adding)
        second = self.vertex_of(v, side, adding)
        return LOOP if u == v and not side else self.apply_vertices(adding, first, second)

    @cython.cfunc
    def apply_codes(self, adding: cython.bint, u: int64_t, v: int64_t) -> cython.int:
        first = self.dense_vertex(u, 0)
        second = self.dense_vertex(v, self.session.second_side)
        if first != NONE and second != NONE and not self.session.engine.degree_limit:
            return LOOP if first == second else self.apply_vertices(adding, first, second)
        if not adding or self.session.engine.degree_limit:
            outcome = self.apply_labels(adding, self.decoded(u), self.decoded(v))
            self.look_up(u, 0, False)
            self.look_up(v, self.session.second_side, False)
            return outcome
        if first == NONE:
            first = self.look_up(u, 0, True)
        if second == NONE:
            second = self.look_up(v, self.session.second_side, True)
        return LOOP if first == second else self.apply_vertices(adding, first, second)

    @cython.cfunc
    def decoded(self, end: int64_t) -> object:
        if end < FIRST_CODE:
            return end
        if end - FIRST_CODE >= len(self.coded_labels):
            raise InputError("an update refers to a label that is not listed")
        return self.coded_labels[end - FIRST_CODE]

    @cython.cfunc
    @cython.exceptval(-2)
    def look_up(self, end: int64_t, side: cython.int, creating: cython.bint) -> cython.int:
        """The vertex of an end in a Packed chunk, which `dense_vertex` knows from now on."""
        label = self.decoded(end)
        v = self.session.labels.find(label, side)
        if v == NONE and creating:
            self.store_star()
            v = self.session.admit(self.session.labels.add(label, side))
        entry = coded_entry(self.session, cython.address(self.coded_vertices), end, side)
        if entry:
            entry[0] = v
        return v

    @cython.cfunc
    @cython.inline
    def apply_vertices(
        self, adding: cython.bint, first: cython.int, second: cython.int
    ) -> cython.int:
        if self.gathering:
            if adding and gather(cython.address(self.star), first, second, self.weighted.offered):
                return APPLIED
            self.store_star()
            if adding:
                note_addition(cython.address(self.star), first, second)
        if adding:
            return APPLIED if self.session.connect(first, second) else DUPLICATE
        if first == NONE or second == NONE:
            return ABSENT
        return APPLIED if self.session.disconnect(first, second) else ABSENT

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-2)
    def vertex_of(self, number: int64_t, side: cython.int, creating: cython.bint) -> cython.int:
        v = self.dense_vertex(number, side)
        if v == NONE:
            v = self.session.labels.find_number(number, side)
        if v == NONE and creating:
            self.store_star()
            v = self.session.admit(self.session.labels.add_number(number, side))
        return v

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def dense_vertex(self, end: int64_t, side: cython.int) -> cython.int:
        return dense_vertex(self.session, cython.address(self.coded_vertices), end, side)

    @cython.cfunc
    @cython.inline
    def record(self, outcome: cython.int) -> cython.int:
        """Count an update. Now and then, let other threads and Ctrl-C have their turn."""
        self.outcomes[outcome] += 1
        self.processed += 1
        if self.tracing:
            self.sizes.push_back(self.session.mates.size)
            if self.totals is not None:
                self.totals.note(self.weighted)
        if self.timing:
            self.moments.push_back(perf_counter_ns())
        if self.window_end:
            self.session.engine.window_position = (
                self.processed - self.window_start if self.processed < self.window_end else NONE
            )
        work = self.processed + self.session.engine.edges_scanned
        if work >= self.next_pause:
            self.next_pause = work + WORK_BETWEEN_PAUSES
            with cython.nogil:
                pass
            PyErr_CheckSignals()
        return 0

    @cython.cfunc
    @cython.exceptval(NONE)
    def foreseen_vertex(self, label: object, side: cython.int, unknown: Labels) -> cython.int:
        v = self.session.labels.find(label, side)
        if v != NONE:
            return v
        v = unknown.find(label, side)
        return NONE - 1 - (unknown.add(label, side) if v == NONE else v)
