"""Apply updates one by one, put into words what each does to the pairs, and take back the ones
that are refused or could not be printed."""

import cython
from cython.cimports.evermatch.cli.service.wording import put_integer, put_pairs, put_value
from cython.cimports.evermatch.graph.adjacency import degree
from cython.cimports.evermatch.graph.mates import FormerMate
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.io.live.window import Event, Window
from cython.cimports.evermatch.runtime.capacity_session import CapacitySession
from cython.cimports.evermatch.runtime.checking import checked_number
from cython.cimports.evermatch.runtime.session import Session, enter, leave
from cython.cimports.evermatch.runtime.weighted_engine import WeightedEngine
from cython.cimports.evermatch.runtime.weighted_session import WeightedSession
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

from evermatch import EvermatchError, InputError, MissingEdgeError, UnsupportedError
from evermatch.cli.service.rules import RefusedError, call_for
from evermatch.io.live.commands import in_batch
from evermatch.layout.model import LayoutError
from evermatch.runtime import pair_view, undo
from evermatch.runtime.postponing import Postponing

# More lines in a chunk mean fewer writes, but a longer wait for the first line's output.
CHUNK_LINES = cython.declare(cython.Py_ssize_t, 256)
REFUSALS = cython.declare(tuple, (InputError, MissingEdgeError, UnsupportedError))

# What became of the updates, as in a `Report`.
Counts = cython.struct(
    applied=cython.longlong,
    loops=cython.longlong,
    duplicates=cython.longlong,
    absent=cython.longlong,
)

# How far everything had come before a line of the chunk.
Mark = cython.struct(
    position=cython.longlong,
    output=cython.size_t,
    steps=cython.size_t,
    mates=cython.size_t,
    journal=cython.Py_ssize_t,
)


@cython.final
@cython.cclass
class Follower:
    """Memory follows the live graph: a node goes with its last edge, unless it has a setting.

    A chunk of lines is logged as a trial is, from `follow` until `commit`. `unseen` is None, or a
    dict for each side, from which the ends of every update are dropped. With a `move_cost`, the
    pairs are anchored at the start and after every line.
    """

    position = cython.declare(cython.longlong, visibility="public")  # lines consumed
    counts = cython.declare(Counts, visibility="readonly")
    trace = cython.declare(list, visibility="public")  # None, or (size, weight) for each update
    matching: Session
    assignment: CapacitySession  # the matching, or None if it is none
    window: Window  # or None
    unseen: tuple
    move_cost: object
    weighted: cython.bint
    prints: cython.bint
    has_priorities: cython.bint
    add_edge: object
    take_changes: object
    pairs_changed: cython.longlong  # the matching's count, at the latest look
    anchored_at: cython.longlong  # that count, at the latest anchor
    output: string
    marks: vector[Mark]

    def __cinit__(
        self,
        matching: Session,
        weighted: bool,
        window: Window | None,
        unseen: tuple | None,
        move_cost: object,
        prints: bool,
    ) -> None:
        self.matching, self.weighted, self.window, self.unseen = matching, weighted, window, unseen
        self.move_cost, self.prints, self.anchored_at = move_cost, prints, NONE
        self.has_priorities = isinstance(matching, WeightedSession)
        self.assignment = matching if isinstance(matching, CapacitySession) else None
        self.add_edge = matching.add_edge
        self.take_changes = (
            pair_view.take_changes if self.assignment is None else type(matching)._take_changes
        )
        if prints:
            self.take_changes(matching)  # the pairs so far are no news
        self.pairs_changed = matching.mates.pairs_changed
        self.anchor()

    def follow(
        self, lines: object, parser: object, pipes: object, output_limit: cython.size_t
    ) -> None:
        """Consume a chunk from the deque, up to the line whose output passes the limit in bytes.

        A line that cannot be read raises LayoutError, and one that cannot be applied RefusedError.
        It changes nothing, and is not counted.
        """
        take, shortcut = lines.popleft, parser.shortcut
        usual, counts = None, self.counts
        undo.begin(self.matching)
        try:
            for _ in range(min(len(lines), CHUNK_LINES)):
                self.mark()
                line, usual, counts = take(), (), self.counts
                if (usual := shortcut(line)) is not None:
                    self.change_edge(usual)
                else:
                    for update in parser.parse_in_full(line):
                        self.change(update)
                self.anchor()
                self.position += 1
                if self.trace is not None:
                    self.extend_trace()
                if self.output.size() > output_limit or (pipes is not None and pipes.is_stopping):
                    break
        except (EvermatchError, LayoutError) as error:
            if usual is None:
                parser.take_back()
            self.counts = counts
            self.take_back_line()
            if isinstance(error, REFUSALS):
                raise RefusedError(str(error)) from None
            raise

    def printout(self) -> bytes:
        """Of the chunk."""
        return self.output

    def commit(self, printed: cython.size_t) -> None:
        """End the chunk. Undo it from the first line whose output is not within `printed` bytes.

        After that, a matching that is not exact is good only for saving.
        """
        if printed < self.output.size():
            while self.marks.back().output > printed:
                self.marks.pop_back()
            self.rewind(self.marks.back())
        undo.forget(self.matching)
        self.output.clear()
        self.marks.clear()
        if self.window is not None:
            self.window.journal.clear()

    @cython.cfunc
    def mark(self) -> cython.void:
        journal: cython.Py_ssize_t = 0 if self.window is None else len(self.window.journal)
        steps, mates = self.matching.steps.size(), self.matching.mates.log.size()
        self.marks.push_back(Mark(self.position, self.output.size(), steps, mates, journal))

    @cython.cfunc
    def rewind(self, mark: Mark) -> cython.void:
        self.position = mark.position
        self.output.resize(mark.output)
        if self.window is not None:
            self.window.rewind(mark.journal)
        if self.matching.steps.size() > mark.steps:
            if self.matching.algorithm != "exact":
                self.matching._start(Bystander(), 0, None, True)
            undo.roll_back(self.matching, mark.steps, mark.mates)

    @cython.cfunc
    def take_back_line(self) -> cython.void:
        matching, mark = self.matching, self.marks.back()
        has_printed = self.output.size() > mark.output
        self.rewind(mark)
        if has_printed:
            self.news()  # they undo what is no longer in the output
        if isinstance(matching.engine, Bystander):
            matching._start(matching._restored_engine(matching._state()), matching.seed, None, True)

    @cython.cfunc
    def anchor(self) -> cython.void:
        if self.move_cost is not None and self.anchored_at != self.matching.mates.pairs_changed:
            self.matching.anchor(move_cost=self.move_cost)
            self.anchored_at = self.matching.mates.pairs_changed

    @cython.cfunc
    def extend_trace(self) -> cython.void:
        """The updates of one line have no states between them."""
        counts = self.counts
        total = counts.applied + counts.loops + counts.duplicates + counts.absent
        now = self.matching.mates.size, self.matching.total_weight if self.weighted else None
        self.trace.extend([now] * (total - len(self.trace)))

    @cython.cfunc
    def change(self, update: object) -> cython.void:
        if isinstance(update, tuple):
            self.change_edge(update)
        elif isinstance(update, list):
            self.change_all(update)
            self.report_command({"op": "batch"})
        else:
            if "node" not in update:  # a pin
                self.count(call_for(self.matching, update)())
            else:
                self.change_node(update)
            self.report_command(update)

    @cython.cfunc
    def change_all(self, updates: list) -> cython.void:
        prints, self.prints = self.prints, False
        done: cython.Py_ssize_t = 0
        try:
            if self.matching.algorithm != "exact":
                for done in range(len(updates)):
                    self.foresee_refusal(updates[done])
                if self.window is not None:
                    self.window.rewind(self.marks.back().journal)
            with Postponing(self.matching):
                for done in range(len(updates)):
                    self.change(updates[done])
        except REFUSALS as error:
            raise InputError(in_batch(done + 1, error)) from None
        finally:
            self.prints = prints

    @cython.cfunc
    def foresee_refusal(self, update: object) -> cython.void:
        """For an engine that would have to start anew to take back the updates before this one."""
        if not isinstance(update, tuple):
            if update["op"] != "remove_node":
                call_for(self.matching, update)
            return
        if self.weighted and update[0]:
            checked_number(update[3], "weight")
        if self.window is not None:
            self.window.advance(update[3 + self.weighted])

    @cython.cfunc
    def count(self, has_changed: cython.bint) -> cython.void:
        self.counts.applied += has_changed
        self.counts.duplicates += not has_changed

    @cython.cfunc
    @cython.boundscheck(True)
    def change_edge(self, update: tuple) -> cython.void:
        u, v = update[1], update[2]
        event: Event = None
        if self.unseen is not None:
            self.unseen[0].pop(u, None)
            self.unseen[1].pop(v, None)
        if self.window is not None:
            time = self.window.advance(update[3 + self.weighted])
            while (event := self.window.take_lapsed()) is not None:
                self.remove(event.u, event.v)
            event = self.window.event_of(u, v)
            if event.time is not None and event.time > time:  # overruled by a later one
                self.count(False)
                return
        if update[0]:
            self.add(u, v, update[3] if self.weighted else None)
        else:
            self.remove(u, v)
        if event is not None:
            self.window.note(event, time)

    @cython.cfunc
    def add(self, u: object, v: object, weight: object) -> cython.void:
        is_new = self.add_edge(u, v, weight) if self.weighted else self.add_edge(u, v)
        if not is_new and not self.matching.second_side and u == v:
            self.counts.loops += 1
            self.forget(self.matching.labels.find(u, 0))
        else:
            self.count(is_new)
        self.report(b"add", u, v)

    @cython.cfunc
    def remove(self, u: object, v: object) -> cython.void:
        matching = self.matching
        enter(matching)
        try:
            first = matching.labels.find(u, 0)
            second = matching.labels.find(v, matching.second_side)
            if (
                NONE not in (first, second)
                and first != second
                and matching.disconnect(first, second)
            ):
                self.counts.applied += 1
            else:
                self.counts.absent += 1
        finally:
            leave(matching)
        self.report(b"remove", u, v)  # now, while the pairs can still be told by their vertices
        self.forget(first)
        if second != first:
            self.forget(second)
        self.report(b"remove", u, v)

    @cython.cfunc
    def forget(self, v: cython.int) -> cython.void:
        """Remove a node without edges, if it would come back as it is now."""
        matching = self.matching
        if v == NONE or degree(matching.graph, v):
            return
        if self.has_priorities and cython.cast(WeightedSession, matching).weights.priority[v]:
            return
        if self.assignment is not None and not self.assignment.is_as_on_arrival(v):
            return
        enter(matching)
        try:
            matching.dismiss(v)
        finally:
            leave(matching)

    @cython.cfunc
    def change_node(self, update: object) -> cython.void:
        matching, side, label = self.matching, update.get("side"), update["node"]
        node = (side, label) if side else label
        if update["op"] != "remove_node":
            call_for(matching, update)()
            touched = [node]
        elif node in matching:
            touched = matching.neighbors(node)
            matching.remove_nodes_from([node])
        else:
            self.counts.absent += 1
            return
        self.counts.applied += 1
        for other in touched:
            other_label, other_side = matching._locate(other)
            self.forget(matching.labels.find(other_label, other_side))

    @cython.cfunc
    def report_command(self, command: dict) -> cython.void:
        if (changes := self.news()) is not None:
            self.open_line(command["op"].encode())
            for key in list(command)[1:]:
                self.put_member(key.encode(), command[key])
            self.close_line(changes)

    @cython.cfunc
    def report(self, op: cython.p_const_char, u: object, v: object) -> cython.void:
        if (changes := self.news()) is not None:
            self.open_line(op)
            self.put_member(b"u", u)
            self.put_member(b"v", v)
            self.close_line(changes)

    @cython.cfunc
    def news(self) -> object:
        """The changes since the latest look, or None."""
        if not self.prints or self.pairs_changed == self.matching.mates.pairs_changed:
            return None
        self.pairs_changed = self.matching.mates.pairs_changed
        changes = self.take_changes(self.matching)
        return changes if changes[0] or changes[1] else None

    @cython.cfunc
    def open_line(self, op: cython.p_const_char) -> cython.void:
        self.output.append(b'{"line": ')
        put_integer(cython.address(self.output), self.position + 1)
        self.output.append(b', "op": "').append(op).append(b'"')

    @cython.cfunc
    def put_member(self, key: cython.p_const_char, value: object) -> cython.void:
        self.output.append(b', "').append(key).append(b'": ')
        put_value(cython.address(self.output), value)

    @cython.cfunc
    def close_line(self, changes: object) -> cython.void:
        output = cython.address(self.output)
        output.append(b', "matched": ')
        put_pairs(output, changes[0])
        output.append(b', "unmatched": ')
        put_pairs(output, changes[1])
        output.append(b', "size": ')
        put_integer(output, self.matching.mates.size)
        if self.weighted:
            self.put_member(b"total_weight", self.matching.total_weight)
        if self.assignment is not None and self.assignment.pairs.shortfall != 0:
            self.put_member(b"shortfall", self.matching._total_shortfall())
        output.append(b"}\n")


@cython.final
@cython.cclass
class Bystander(WeightedEngine):
    """Takes the place of an engine that cannot return to earlier pairs. It repairs nothing."""

    @cython.cfunc
    def grow(self, count: cython.int) -> cython.void:
        """It needs no weights."""

    @cython.cfunc
    def restore_mates(self, former: cython.pointer[vector[FormerMate]]) -> cython.void:
        for entry in former[0]:
            self.mates.unmatch(entry.vertex)
        for entry in former[0]:
            if entry.mate > entry.vertex:
                self.mates.match(entry.vertex, entry.mate)
