"""Edges that lapse a fixed time after their latest event, for events that arrive one by one."""

from functools import lru_cache
from heapq import heappop, heappush
from os import urandom

import cython
import numpy as np
from cython.cimports.evermatch.graph.random import mixed
from cython.cimports.libc.stdint import uint64_t

from evermatch.errors import InputError
from evermatch.io.timeline import Scale, scale_of, seconds_of_dates


class Event:
    """The latest event of an edge. Two are equal if their edge is."""

    def __hash__(self) -> cython.Py_hash_t:
        return self.code

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Event):
            return False
        event: Event = other
        if self.u == event.u and self.v == event.v:
            return True
        return not self.is_directed and self.u == event.v and self.v == event.u


class Window:
    """Gives the graph that sorting the events by time would, although they are never sorted.

    For that, a removal counts as an event too: until it lapses, it overrules any older event of
    its edge that comes late. Each edge waits once, so one that is renewed often takes no more
    memory than another. It waits in the ring if that stays in order, as it usually does, and else
    in the heap, under a time that is at most its latest.

    `state()` is plain data. A window that is made with it goes on as this one would.
    """

    def __cinit__(
        self, span: object, two_sided: bool, clock: object, notes: list, state: object = None
    ) -> None:
        self.span, self.two_sided, self.clock, self.notes = span, two_sided, clock, notes
        self.salt = int.from_bytes(urandom(8))
        self.latest, self.heap, self.journal, self.ring = {}, [], [], Event()
        self.ring.older = self.ring.newer = cython.cast(cython.p_void, self.ring)
        if state and state["scale"]:
            self.use(Scale(*state["scale"]))
            self.now = state["now"]
            for u, v, time in sorted(state["events"], key=lambda event: event[2]):
                self.note(self.event_of(u, v), time)

    def state(self) -> dict:
        events = [as_row(event) for event in self.latest]
        return {"scale": self.scale and self.scale[:2], "now": self.now, "events": events}

    def advance(self, time: object) -> object:
        """An event has arrived. Returns its time in ticks; some edges may have lapsed."""
        if self.scale is None:
            self.use(scale_of(np.array([time]), self.span, self.clock))
        if self.has_compact_dates:
            time = seconds_of_date(time)
        if self.now is None or time > self.now:
            self.journal.append(None)
            self.journal.append(self.now)
            self.now = time
        elif time + self.length <= self.now:
            raise InputError("the event is older than the window")
        return time

    def take_lapsed(self) -> Event:
        """The oldest event whose time is up, or None."""
        event: Event
        while True:
            event = cython.cast(Event, self.ring.newer)
            is_late = bool(self.heap) and (event is self.ring or self.heap[0][0] < event.time)
            queued = self.heap[0][0] if is_late else event.time
            if queued is None or queued + self.length > self.now:
                return None
            if is_late:
                _, arrival, event = heappop(self.heap)
                if arrival != event.arrival:
                    continue
            else:
                unlink(event)
            if event.time is queued:
                del self.latest[event]
                self.journal.append(event)
                self.journal.append(queued)
                return event
            self.wait(event)

    def event_of(self, u: object, v: object) -> Event:
        """The edge's latest event, or a new one without a time."""
        event: Event = Event.__new__(Event)
        event.u, event.v, event.is_directed = u, v, self.two_sided
        first: uint64_t = mixed(self.salt ^ spread_hash(u))
        second: uint64_t = mixed(self.salt ^ spread_hash(v))
        event.code = ((3 * first if self.two_sided else first) + second) >> 1
        return self.latest.get(event, event)

    def note(self, event: Event, time: object) -> cython.void:
        """The event has happened, or happened again, and no earlier than before."""
        former, event.time = event.time, time
        self.journal.append(event)
        self.journal.append(former)
        if former is None:
            self.latest[event] = event
        elif event.is_late:
            return
        else:
            unlink(event)
        self.wait(event)

    def rewind(self, journal_length: cython.Py_ssize_t) -> cython.void:
        """Undo what the journal has beyond this length."""
        event: Event
        while len(self.journal) > journal_length:
            time, event = self.journal.pop(), self.journal.pop()
            if event is None:
                self.now = time
                continue
            if self.latest.pop(event, None) is not None and not event.is_late:
                unlink(event)
            event.time, event.arrival = time, 0
            if time is not None:
                self.latest[event] = event
                self.wait(event)
        if self.now is None:
            self.scale = None

    def wait(self, event: Event) -> cython.void:
        newest = cython.cast(Event, self.ring.older)
        event.is_late = newest is not self.ring and event.time < newest.time
        if event.is_late:
            self.arrivals += 1
            event.arrival = self.arrivals
            heappush(self.heap, (event.time, self.arrivals, event))
        else:
            event.older, event.newer = self.ring.older, newest.newer
            self.ring.older = newest.newer = cython.cast(cython.p_void, event)

    def use(self, scale: object) -> cython.void:
        length = self.span.length * scale.ticks
        self.scale, self.has_compact_dates = scale, scale.compact_dates
        self.length = int(length) if length.is_integer() else length  # large times stay exact
        if scale.note:
            self.notes.append(scale.note)


@cython.cfunc
def as_row(event: Event) -> tuple:
    return event.u, event.v, event.time


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def unlink(event: Event) -> cython.void:
    cython.cast(Event, event.older).newer = event.newer
    cython.cast(Event, event.newer).older = event.older


@cython.cfunc
@cython.inline
def spread_hash(label: object) -> uint64_t:
    """Python's own hash is the same for all integers that are equal modulo 2**61 - 1."""
    code: cython.Py_hash_t = hash(label)
    return hash(hex(label)) if type(label) is int and label != code else code


def _seconds_of_date(date: object) -> object:
    return seconds_of_dates(np.array([date])).item()


seconds_of_date = cython.declare(object, lru_cache(64, typed=True)(_seconds_of_date))
