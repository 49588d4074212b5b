"""Edges that lapse a fixed time after their latest event, for events that arrive one by one."""

from collections import deque
from heapq import heappop, heappush

import cython
import numpy as np

from evermatch.io.timeline import Scale, compact_dates, scale_of
from evermatch.io.times import UnclearTimeError
from evermatch.layout.model import LayoutError


@cython.final
@cython.cclass
class Window:
    """Gives the graph that sorting the events by time would, although they are never sorted.

    For that, a removal counts as an event too: until it lapses, it overrules any older event of
    its edge that comes late. Each edge of `latest` waits once, under a time that is at most its
    latest, so an edge that is renewed often takes no more memory than another. It waits in
    `queue` if that stays in order, as it usually does, and else in `heap`.

    `state()` is plain data. A window that is made with it goes on as this one would.
    """

    span: object
    two_sided: cython.bint
    clock: object
    notes: list
    scale: object  # None before the first event, like `now`
    has_compact_dates: cython.bint
    length: object  # in ticks, like all times here
    now: object
    latest: dict
    queue: object  # of (time, arrival, edge), like `heap`
    queue_end: object  # the greatest time that has entered it
    heap: list
    arrivals: cython.longlong  # to break ties, since labels need not be comparable

    def __init__(
        self, span: object, two_sided: bool, clock: object, notes: list, state: object = None
    ) -> None:
        self.span, self.two_sided, self.clock, self.notes = span, two_sided, clock, notes
        self.latest, self.queue, self.heap = {}, deque(), []
        if state and state["scale"]:
            self.use(Scale(*state["scale"]))
            self.now = state["now"]
            for u, v, time in state["events"]:
                self.note(u, v, time)

    def state(self) -> dict:
        events = [(u, v, time) for (u, v), time in self.latest.items()]
        return {"scale": self.scale and self.scale[:2], "now": self.now, "events": events}

    def advance(self, time: object, lapse: object) -> object:
        """An event has arrived: `lapse` the edges that are due, and return its time in ticks."""
        if self.scale is None:
            self.use(self.scale_for(time))
        if self.has_compact_dates:
            seconds = compact_dates(np.array([time]))
            if seconds is None:
                raise LayoutError("only some of the times are dates, YYYYMMDD")
            time = seconds.item()
        if self.now is not None and time <= self.now:
            if time + self.length <= self.now:
                raise LayoutError("the event is older than the window")
            return time
        self.now = time
        while (due := self.take_due()) is not None:
            queued, _, edge = due
            if self.latest[edge] > queued:
                self.wait(edge, self.latest[edge])
            else:
                del self.latest[edge]
                lapse(*edge)
        return time

    def is_overruled(self, u: object, v: object, time: object) -> bool:
        """Whether a later event of this edge has come already."""
        return time != self.now and self.latest.get(self.edge(u, v), time) > time

    def note(self, u: object, v: object, time: object) -> None:
        edge = self.edge(u, v)
        if edge not in self.latest:
            self.wait(edge, time)
        self.latest[edge] = time

    @cython.cfunc
    def edge(self, u: object, v: object) -> tuple:
        return (v, u) if not self.two_sided and (v, u) in self.latest else (u, v)

    @cython.cfunc
    def wait(self, edge: tuple, time: object) -> cython.void:
        self.arrivals += 1
        if self.queue_end is None or time >= self.queue_end:
            self.queue.append((time, self.arrivals, edge))
            self.queue_end = time
        else:
            heappush(self.heap, (time, self.arrivals, edge))

    @cython.cfunc
    def take_due(self) -> object:
        """The oldest entry, if its time is up."""
        if self.heap and (not self.queue or self.heap[0] < self.queue[0]):
            return heappop(self.heap) if self.heap[0][0] + self.length <= self.now else None
        is_due = self.queue and self.queue[0][0] + self.length <= self.now
        return self.queue.popleft() if is_due else None

    @cython.cfunc
    def scale_for(self, time: object) -> object:
        if not self.span.in_seconds or self.clock.has_dates:
            return Scale(1, False)
        try:
            return scale_of(np.array([time]), self.span)
        except LayoutError as error:
            raise UnclearTimeError(str(error)) from None

    @cython.cfunc
    def use(self, scale: object) -> cython.void:
        length = self.span.length * scale.ticks
        self.scale, self.has_compact_dates = scale, scale.compact_dates
        self.length = int(length) if length.is_integer() else length  # large times stay exact
        if scale.note:
            self.notes.append(scale.note)
