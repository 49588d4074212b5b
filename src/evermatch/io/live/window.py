"""Edges that lapse a fixed time after their latest event, for events that arrive one by one."""

from collections.abc import Callable, Hashable, Mapping
from heapq import heappop, heappush, heapreplace
from itertools import count
from typing import Any

import numpy as np

from evermatch.io.timeline import Scale, compact_dates, scale_of
from evermatch.io.times import Clock, Span, UnclearTimeError
from evermatch.layout.model import LayoutError

Edge = tuple[Hashable, Hashable]


class Window:
    """Gives the graph that sorting the events by time would, although they are never sorted.

    For that, a removal counts as an event too: until it lapses, it overrules any older event of
    its edge that comes late. Each edge of `_latest` is in the heap once, under a time that is at
    most its latest, so an edge that is renewed often takes no more memory than another.

    `state()` is plain data. A window that is made with it goes on as this one would.
    """

    def __init__(
        self,
        span: Span,
        two_sided: bool,
        clock: Clock,
        notes: list[str],
        state: Mapping[str, Any] | None = None,
    ) -> None:
        self._span, self._two_sided, self._clock, self._notes = span, two_sided, clock, notes
        self._scale: Scale | None = None
        self._length = span.length
        self._now: float | None = None
        self._latest: dict[Edge, float] = {}
        self._heap: list[tuple[float, int, Edge]] = []
        self._arrivals = count()  # to break ties, since labels need not be comparable
        if state and state["scale"]:
            self._use(Scale(*state["scale"]))
            self._now = state["now"]
            for u, v, time in state["events"]:
                self.note(u, v, time)

    def state(self) -> dict[str, Any]:
        events = [(u, v, time) for (u, v), time in self._latest.items()]
        return {"scale": self._scale and self._scale[:2], "now": self._now, "events": events}

    def advance(self, time: float, lapse: Callable[[Hashable, Hashable], None]) -> float:
        """An event has arrived: `lapse` the edges that are due, and return its time in ticks."""
        scale = self._scale or self._first_scale(time)
        if scale.compact_dates:
            if (seconds := compact_dates(np.array([time]))) is None:
                raise LayoutError("only some of the times are dates, YYYYMMDD")
            time = seconds.item()
        if self._now is not None and time <= self._now:
            if time + self._length <= self._now:
                raise LayoutError("the event is older than the window")
            return time
        self._now, heap, latest = time, self._heap, self._latest
        while heap and heap[0][0] + self._length <= time:
            queued, _, edge = heap[0]
            if latest[edge] > queued:
                heapreplace(heap, (latest[edge], next(self._arrivals), edge))
            else:
                heappop(heap)
                del latest[edge]
                lapse(*edge)
        return time

    def is_overruled(self, u: Hashable, v: Hashable, time: float) -> bool:
        """Whether a later event of this edge has come already."""
        return time != self._now and self._latest.get(self._edge(u, v), time) > time

    def note(self, u: Hashable, v: Hashable, time: float) -> None:
        edge = self._edge(u, v)
        if edge not in self._latest:
            heappush(self._heap, (time, next(self._arrivals), edge))
        self._latest[edge] = time

    def _edge(self, u: Hashable, v: Hashable) -> Edge:
        return (v, u) if not self._two_sided and (v, u) in self._latest else (u, v)

    def _first_scale(self, time: float) -> Scale:
        scale = Scale(1, False)
        if self._span.in_seconds and not self._clock.has_dates:
            try:
                scale = scale_of(np.array([time]), self._span)
            except LayoutError as error:
                raise UnclearTimeError(str(error)) from None
        self._notes += filter(None, [scale.note])
        self._use(scale)
        return scale

    def _use(self, scale: Scale) -> None:
        length = self._span.length * scale.ticks
        self._scale = scale
        self._length = int(length) if length.is_integer() else length  # large times stay exact
