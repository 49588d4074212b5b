"""The lines of a stream that are no edges: about a node, about a pair, or a batch of others."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

from evermatch.io.capacities import capacity_in
from evermatch.io.cells import numeral_of, text_of
from evermatch.io.labels import typed_label
from evermatch.io.numbers import Numbers
from evermatch.layout.model import LayoutError
from evermatch.layout.words import shown

SIDES = ("left", "right")
SETTINGS = {"set_capacity": "capacity", "set_minimum": "minimum", "set_priority": "priority"}
NODE_OPERATIONS = ("remove_node", *SETTINGS)
PIN_OPERATIONS = ("pin", "unpin")
PAIR_OPERATIONS = (*PIN_OPERATIONS, "forbid", "allow")
KEYS = {
    "add_node": ("side", "node", "point"),
    "remove_node": ("side", "node"),
    **{op: ("side", "node", setting) for op, setting in SETTINGS.items()},
    **dict.fromkeys(PAIR_OPERATIONS, ("u", "v")),
}
"""By operation, the other keys of its record, in the order of a line's cells."""
PLACEHOLDERS = {"side": "left|right", "point": "x y ..."}

Command = dict[str, Any]
"""A record with just `op` and its keys, as it is printed."""
T = TypeVar("T")


class Commands:
    """Reads them from cells or from records. `op` is one of KEYS."""

    def __init__(self, two_sided: bool, decimal: str | None) -> None:
        self._keys = {op: [x for x in KEYS[op] if two_sided or x != "side"] for op in KEYS}
        self.priorities = Numbers("priority", decimal)

    def of_cells(self, op: str, cells: Sequence[Any], label: Callable[[Any], Hashable]) -> Command:
        """`cells` follow the operation, in a line or in an array."""
        keys = self._keys[op]
        given, first = (
            dict(zip(keys, cells, strict=False)),
            "".join(map(text_of, cells[:1])).lower(),
        )
        is_whole = len(given) == len(keys) and not any(map(text_of, cells[len(keys) :]))
        if not is_whole or ("side" in keys and first not in SIDES):
            expected = " ".join(PLACEHOLDERS.get(key, key) for key in keys)
            hint = "; for two sides, see --bipartite" * (keys[0] == "node" and first in SIDES)
            raise LayoutError(f"expected '{op} {expected}'{hint}")
        return self._read(op, given | {"side": first}, label)

    def of_record(self, op: str, record: dict[str, Any]) -> Command:
        keys = self._keys[op]
        if not record.keys() >= set(keys):
            listed = "u and v" if op in PAIR_OPERATIONS else ", ".join(keys)
            raise LayoutError(f"{op} needs the keys {listed}")
        if "node" in keys and record.get("side") not in (SIDES if "side" in keys else (None,)):
            raise LayoutError("the side is left or right, and only --bipartite has sides")
        return self._read(op, record, typed_label)

    def _read(self, op: str, given: dict[str, Any], label: Callable[[Any], Hashable]) -> Command:
        command = {"op": op}
        for key in self._keys[op]:
            value = given[key]
            if key in ("node", "u", "v"):
                value = label(value)
            elif key == "priority":
                value = self.priorities.one(numeral_of(value))
            elif key in ("capacity", "minimum") and (value := capacity_in(text_of(value))) is None:
                cell = shown(text_of(given[key]))
                raise LayoutError(f"a {key} is a whole number from 0 up, not {cell}")
            command[key] = value
        return command


def operation_in(record: object) -> str:
    """What a record has under op, or an array or a row in its first place, if that is a text."""
    if isinstance(record, dict):
        word = record.get("op")
    else:
        word = record[0] if isinstance(record, list) and record else None
    return word.lower().replace("-", "_") if isinstance(word, str) else ""


def is_batch(record: object) -> bool:
    return isinstance(record, dict) and operation_in(record) == "batch"


def read_batch(batch: Any, read: Callable[[Any, Any], T]) -> list[T]:
    """`read` gets each record, with its batch's time or None. A batch in a batch is unpacked."""
    updates: list[T] = []
    pending: list[tuple[Any, Any]] = [(batch, None)]
    while pending:
        record, time = pending.pop()
        if is_batch(record):
            if not isinstance(inner := record.get("updates"), list):
                raise LayoutError("batch needs the key updates, with a list of records")
            pending += [(x, record.get("time", time)) for x in reversed(inner)]
            continue
        try:
            if not isinstance(record, list | dict):
                raise LayoutError(f"expected a record, not {shown(record)}")
            updates.append(read(record, time))
        except LayoutError as error:
            error.args = (in_batch(len(updates) + 1, error),)  # its class says whether to go on
            raise
    return updates


def in_batch(number: int, cause: object) -> str:
    return f"update {number} of the batch: {cause}; none of the batch is applied"
