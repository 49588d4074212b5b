"""--repeats in a stream: an edge weighs what all its ratings since its last removal come to."""

from collections.abc import Iterable
from typing import Any

from evermatch.errors import OptionError
from evermatch.layout.model import Request


class Tally:
    def __init__(self, request: Request) -> None:
        if request.wants_time or request.objective == "size":
            raise OptionError(
                f"in a stream, --repeats {request.repeats} needs weights and no window"
            )
        self._how, self._two_sided = request.repeats, request.bipartite
        self._ratings: dict[Any, dict[Any, tuple[float, int]]] = {}
        """From each end to the other: the sum or extreme so far, and the number of ratings."""
        self.journal: list[tuple[Any, Any, tuple[float, int] | None]] = []
        """The ends of each edge that changed, and what it had. The caller empties it."""

    def counted(self, update: Any) -> Any:
        if isinstance(update, list):
            return list(map(self.counted, update))
        if isinstance(update, dict):
            if update["op"] == "remove_node":
                node = (update.get("side") == "right", update["node"])
                for other in list(self._ratings.get(node, ())):
                    self._change(node, other, None)
            return update
        op, u, v, weight = update
        ends = (False, u), (self._two_sided, v)
        if not op:
            self._change(*ends, None)
            return update
        so_far, count = self._ratings.get(ends[0], {}).get(ends[1], (weight, 0))
        if count:
            weight = {"min": min, "max": max}.get(str(self._how), sum)((so_far, weight))
        self._change(*ends, (weight, count + 1))
        return op, u, v, weight / (count + 1) if self._how == "mean" else weight

    def state(self) -> list[tuple[Any, ...]]:
        lefts = ((u, others) for (is_right, u), others in self._ratings.items() if not is_right)
        return [(u, v, *rating) for u, others in lefts for (_, v), rating in others.items()]

    def restore(self, state: Iterable[Any]) -> None:
        for u, v, so_far, count in state:
            self._put((False, u), (self._two_sided, v), (so_far, count))

    def take_back(self) -> None:
        """Undo what the journal has."""
        while self.journal:
            self._put(*self.journal.pop())

    def _change(self, a: Any, b: Any, rating: tuple[float, int] | None) -> None:
        self.journal.append((a, b, self._ratings.get(a, {}).get(b)))
        self._put(a, b, rating)

    def _put(self, a: Any, b: Any, rating: tuple[float, int] | None) -> None:
        for end, other in ((a, b), (b, a)):
            if rating is not None:
                self._ratings.setdefault(end, {})[other] = rating
            elif self._ratings.get(end, {}).pop(other, None) and not self._ratings[end]:
                del self._ratings[end]
