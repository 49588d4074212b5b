"""Apply updates one by one, and put into words what each does to the pairs."""

import json
from collections.abc import Callable, Hashable
from functools import partial
from json.encoder import encode_basestring_ascii
from typing import Any

from evermatch import Assignment, InputError, WeightedMatching
from evermatch.cli import shared
from evermatch.io.live.nodes import NodeUpdate
from evermatch.io.live.window import Window
from evermatch.layout.model import LayoutError

as_json = partial(json.dumps, default=repr)


class Follower:
    """Memory follows the live graph: a node goes with its last edge, unless it has a setting."""

    def __init__(
        self,
        matching: Any,
        weighted: bool,
        window: Window | None,
        see: Callable[[Hashable, Hashable], None] | None,
    ) -> None:
        self.line = 0
        """The number of the line that the next updates come from."""
        self.output = ""
        """What is still to be printed. The caller empties it."""
        self._matching, self._weighted, self._window, self._see = matching, weighted, window, see
        self._two_sided = shared.is_two_sided(matching)
        self._has_settings = isinstance(matching, WeightedMatching | Assignment)
        self._forget = self._forget_if_plain if self._has_settings else matching.remove_if_isolated
        matching.changes()  # the pairs so far are no news

    def follow(self, update: tuple[Any, ...] | NodeUpdate) -> None:
        """LayoutError if the matching cannot take the update."""
        try:
            if not isinstance(update, tuple):
                self._change_node(update)
                return
            u, v, window = update[1], update[2], self._window
            if self._see:
                self._see(u, v)
            if window:
                time = window.advance(update[-1], self._remove)
                if window.is_overruled(u, v, time):
                    return
            if not update[0]:
                self._remove(u, v)
            else:
                if self._weighted:
                    self._matching.add_edge(u, v, update[3])
                else:
                    self._matching.add_edge(u, v)
                if u == v and not self._two_sided:
                    self._forget(u)
                self._report("add", u, v)
            if window:
                window.note(u, v, time)
        except InputError as error:  # a number that is out of range
            raise LayoutError(str(error)) from None

    def _remove(self, u: Hashable, v: Hashable) -> None:
        self._matching.discard_edge(u, v)
        self._forget(("left", u) if self._two_sided else u)
        self._forget(("right", v) if self._two_sided else v)
        self._report("remove", u, v)

    def _report(self, op: str, u: Hashable, v: Hashable) -> None:
        matched, unmatched = self._matching.changes()
        if matched or unmatched:
            self._print(f'"{op}", "u": {_label(u)}, "v": {_label(v)}', matched, unmatched)

    def _print(self, cause: str, matched: list[Any], unmatched: list[Any]) -> None:
        """As `json.dumps` would, which takes longer than the update itself."""
        total = (
            f', "total_weight": {as_json(self._matching.total_weight)}' if self._weighted else ""
        )
        self.output += (
            f'{{"line": {self.line}, "op": {cause}, "matched": [{_pairs(matched)}], '
            f'"unmatched": [{_pairs(unmatched)}], "size": {self._matching.size}{total}}}\n'
        )

    def _change_node(self, update: NodeUpdate) -> None:
        matching, side, label = self._matching, update.side, update.label
        node = (side, label) if side else label
        fields: dict[str, Any] = {"side": side, "node": label} if side else {"node": label}
        if update.op == "remove_node":
            touched = matching.neighbors(node) if node in matching else []
            matching.remove_nodes_from([node])
        else:
            setting = update.op.removeprefix("set_")
            setter = getattr(matching, f"set_{side}_{setting}" if side else update.op, None)
            if setter is None:
                flag = "--weighted" if setting == "priority" else "--left-capacity"
                raise LayoutError(f"the nodes of this matching have no {setting}; see {flag}")
            setter(label, update.value)
            touched, fields[setting] = [node], update.value
        for other in touched:
            self._forget(other)
        if changes := matching.changes():
            self._print(f'"{update.op}", {as_json(fields)[1:-1]}', *changes)

    def _forget_if_plain(self, node: Any) -> None:
        """Only if the node would come back as it is now."""
        matching = self._matching
        if node not in matching or matching.degree(node):
            return
        if not self._two_sided:
            if not matching.priority(node):
                matching.remove_if_isolated(node)
            return
        side, label = node
        if getattr(matching, f"{side}_priority")(label):
            return
        capacity_of = getattr(matching, f"{side}_capacity")
        capacity = capacity_of(label)
        matching.remove_if_isolated(node)
        getattr(matching, f"add_{side}")(label)  # it shows its usual capacity by arriving
        if capacity_of(label) == capacity:
            matching.remove_if_isolated(node)
        else:
            getattr(matching, f"set_{side}_capacity")(label, capacity)


def _label(label: Any) -> str:
    if type(label) is int:
        return f"{label}"
    return encode_basestring_ascii(label) if type(label) is str else as_json(label)


def _pairs(pairs: list[Any]) -> str:
    return ", ".join([f"[{_label(u)}, {_label(v)}]" for u, v in pairs]) if pairs else ""
