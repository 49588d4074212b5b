"""`stream --points`: the service's loop, with a follower for points."""

import json
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from evermatch import EvermatchError, Matching, OptionError, PointAssignment, load
from evermatch.cli import capacities, shared
from evermatch.cli.points import unsolved
from evermatch.cli.service.pipes import Pipes
from evermatch.cli.service.rules import RefusedError
from evermatch.cli.service.serving import ParserRecord, Schedule, Service
from evermatch.cli.service.state import Progress
from evermatch.io.live.commands import PAIR_OPERATIONS, SETTINGS, SIDES, Command, in_batch
from evermatch.io.live.points import PointLine, PointParser
from evermatch.runtime import graph_view

MOST_SILENT_LINES = 64
"""In one chunk: between chunks, the service looks at the clock."""
ONLY_FOR_EDGES = ("algorithm", "eps", "seed", "option", "objective", *shared.READING_FLAGS)


class PointFollower:
    """A chunk ends with the first line that prints. That line can be undone until `commit`."""

    def __init__(self, points: Any, move_cost: float | None) -> None:
        self.position = 0
        self._points, self._move_cost = points, move_cost
        self._has_groups = isinstance(points, PointAssignment) and points._graph._quotas()[2]
        self._undoing: list[Callable[[], object]] = []
        self._unprinted, self._changes = b"", points.changes()
        self._anchor()

    def follow(self, lines: deque[str], parser: PointParser, pipes: Pipes, _limit: int) -> None:
        for _ in range(MOST_SILENT_LINES):
            if not lines or pipes.is_stopping or self._unprinted:
                return
            self._apply(line := parser.parse(lines.popleft()))
            self.position += 1
            self._changes = self._points.changes()
            if self._changes:
                self._unprinted = self._worded(line)
            else:
                self._anchor()

    def printout(self) -> bytes:
        return self._unprinted

    def commit(self, printed: int) -> None:
        if printed < len(self._unprinted):
            self.position -= 1
            self._undo(self._changes)
        elif self._unprinted:
            self._anchor()
        self._unprinted = b""

    def _anchor(self) -> None:
        self._undoing.clear()
        if self._move_cost is not None:
            self._points.anchor(move_cost=self._move_cost)

    def _apply(self, line: PointLine) -> None:
        number = 0
        try:
            with self._points.batch():
                for number, record in enumerate(line.commands, 1):  # noqa: B007
                    self._apply_record(record)
        except EvermatchError as error:
            if number > 1:  # one update that is refused has changed nothing
                self._undo(self._points.changes())
            self._undoing.clear()
            raise RefusedError(in_batch(number, error) if line.is_batch else str(error)) from None

    def _apply_record(self, record: Command) -> None:
        points, op = self._points, record["op"]
        if op in PAIR_OPERATIONS:
            ends = record["u"], record["v"]
            self._note_pins(0, ends[0])  # to forbid a pair ends its pin
            if getattr(points, op)(*ends):
                opposite = PAIR_OPERATIONS[PAIR_OPERATIONS.index(op) ^ 1]
                self._undoing.append(partial(getattr(points, opposite), *ends))
            return
        label, name = record["node"], record.get("side")
        side, node = int(name == "right"), label if name is None else (name, label)
        prefix = f"{name}_" if name else ""
        if setting := SETTINGS.get(op):
            if not hasattr(points, f"{prefix}{setting}"):
                raise OptionError(f"points without sides have no {setting}; see --bipartite")
            self._note_setting(f"{prefix}{setting}", label)
            getattr(points, f"set_{prefix}{setting}")(label, record[setting])
        elif node in points:
            self._note_pins(side, label)
            if op == "remove_node":
                forbidden = points._core.partners(label, side)[1]
                self._undoing += [partial(points.forbid, *pair) for pair in forbidden]
                self._note_group(node)
                for noun in ("priority", *("minimum", "capacity") * bool(name)):
                    self._note_setting(f"{prefix}{noun}", label)
            self._undoing.append(partial(points._place, label, side, points.point(node)))
            if op == "remove_node":
                points._remove(label, side)
            else:
                points._place(label, side, record["point"])
        elif op == "add_node":
            points._place(label, side, record["point"])
            self._undoing.append(partial(points._remove, label, side))

    def _note_setting(self, name: str, label: object) -> None:
        setter = getattr(self._points, f"set_{name}")
        self._undoing.append(partial(setter, label, getattr(self._points, name)(label)))

    def _note_group(self, node: Any) -> None:
        """Only a resumed snapshot has any."""
        if self._has_groups:
            graph, (label, side) = self._points._graph, self._points._graph._locate(node)
            _, group_of, groups = graph._quotas()
            if (group := group_of[graph_view.vertex_of(graph, label, side)]) >= 0:
                members = graph_view.labels_of(graph, (group_of == group).nonzero()[0])
                name, _, capacity = groups[group]
                self._undoing.append(
                    partial(self._points._set_group, name, side, members, capacity)
                )

    def _note_pins(self, side: int, label: object) -> None:
        if self._points._graph._has_node(label, side):
            pins = self._points._core.partners(label, side)[0]
            self._undoing += [partial(self._points.pin, *pair) for pair in pins]

    def _undo(self, changes: Any) -> None:
        """Back to the points, the rules and the very pairs that the line before left."""
        made = set(map(self._unordered, changes.matched))
        before = [x for x in self._points.pairs() if self._unordered(x) not in made]
        with self._points.batch():
            while self._undoing:
                self._undoing.pop()()
        self._points._prefer(before + changes.unmatched)
        self._points.changes()

    def _unordered(self, pair: tuple[Any, Any]) -> object:
        return pair if isinstance(self._points, PointAssignment) else frozenset(pair)

    def _worded(self, line: PointLine) -> bytes:
        points = self._points
        members = {
            "line": self.position,
            **({"op": "batch"} if line.is_batch else line.commands[0]),
            **self._changes._asdict(),
            "size": points.size,
            "total_weight": points.total_weight,
        }
        if isinstance(points, PointAssignment) and (lack := points._graph._total_shortfall()):
            members["shortfall"] = lack
        return f"{json.dumps(members, default=repr)}\n".encode()


class PointService(Service):
    def __init__(self, points: Any, flags: dict[str, Any], position: int, pipes: Pipes) -> None:
        self._matching, self._flags, self._pipes = points, flags, pipes
        self._path, self._schedule = flags["state"], Schedule(flags["checkpoint"])
        self._stored_position = self._window = None
        parser: Any = PointParser(isinstance(points, PointAssignment))
        follower: Any = PointFollower(points, flags["move_cost"])
        follower.position = position
        self._parser, self._follower, self._record = (
            parser,
            follower,
            ParserRecord(parser, position),
        )

    def _print_chunk(self) -> None:
        try:
            self._pipes.write(self._follower.printout())
        finally:
            self._follower.commit(self._pipes.written)


def start(flags: dict[str, Any], pipes: Pipes) -> tuple[Any, Service]:
    if path := flags["resume"]:
        return resume(load(path), path, None, flags, pipes)
    _refuse_edge_flags(flags)
    if flags["metric"] == "mahalanobis":
        raise OptionError(
            "mahalanobis needs points to weigh the coordinates by: start from a snapshot of "
            "`evermatch points --save`, with --resume"
        )
    is_two_sided = flags["bipartite"] or bool(capacities.given(flags))
    points = unsolved(flags, *[None] * (1 + is_two_sided))
    return points, PointService(points, flags, 0, pipes)


def resume(
    points: Any, path: Path, progress: Progress | None, flags: dict[str, Any], pipes: Pipes
) -> tuple[Any, Service]:
    """The flags may repeat how the points were stored, but not contradict it."""
    if isinstance(points, Matching):
        raise OptionError(f"{path} holds edges, not points: leave out --points")
    _refuse_edge_flags(flags)
    for name in ("metric", "max_distance"):
        if flags[name] not in (None, saved := getattr(points, name)):
            raise OptionError(f"{path} was saved with {name}={saved}, not {flags[name]}")
    if not isinstance(points, PointAssignment) and (flags["bipartite"] or capacities.given(flags)):
        raise OptionError(f"{path} was saved without sides")
    for limit in capacities.given(flags):
        stored = points._graph._arriving if limit.noun == "capacity" else points._graph._minimums
        arriving = stored[SIDES.index(limit.side)]
        if (arriving.usual, arriving.exceptions) != (limit.usual, limit.named):
            raise OptionError(f"{path} was not saved with --{limit.side}-{limit.noun} {limit.text}")
    return points, PointService(points, flags, progress.position if progress else 0, pipes)


def _refuse_edge_flags(flags: dict[str, Any]) -> None:
    for name in ONLY_FOR_EDGES:
        if flags.get(name) not in (None, ()):
            raise OptionError(f"--{name.replace('_', '-')} is for edges, not for --points")
