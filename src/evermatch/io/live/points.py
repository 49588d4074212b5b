"""The lines of `stream --points`. Each stands alone, so the parser has nothing to remember."""

import json
import re
from typing import Any, NamedTuple

from evermatch.io.labels import text_label
from evermatch.io.live.commands import KEYS, Command, Commands, is_batch, operation_in, read_batch
from evermatch.io.numbers import Numbers
from evermatch.layout.model import LayoutError
from evermatch.layout.words import shown


class PointLine(NamedTuple):
    commands: list[Command]
    is_batch: bool = False


class PointParser:
    def __init__(self, two_sided: bool) -> None:
        self.notes: list[str] = []
        self._commands, self._first_coordinate = Commands(two_sided, "point"), 2 + two_sided
        self._numbers = Numbers("coordinate", "point")

    def state(self) -> dict[str, Any]:
        return {}

    def parse(self, line: str) -> PointLine:
        """A blank line or a remark has no commands. LayoutError if it is malformed."""
        if not (line := line.strip()) or line.startswith("#"):
            return PointLine([])
        if not line.startswith(("{", "[")):
            cells = re.split(r"\s*,\s*" if "," in line else r"\s+", line)
            return PointLine([self._of_cells(cells)])
        try:
            record = json.loads(line)
        except (ValueError, RecursionError) as error:
            raise LayoutError(f"it is not JSON: {error}") from None
        if is_batch(record):
            return PointLine(read_batch(record, self._of_record), is_batch=True)
        return PointLine([self._of_record(record)])

    def _of_cells(self, cells: list[Any]) -> Command:
        op, start = _operation(cells), self._first_coordinate
        if op == "add_node" and cells[start:]:
            cells[start:] = [cells[start:]]
        command = self._commands.of_cells(op, cells[1:], text_label)
        if op == "add_node":
            command["point"] = list(map(self._numbers.one, command["point"]))
        return command

    def _of_record(self, record: Any, _time: object = None) -> Command:
        if not isinstance(record, dict):
            raise LayoutError(f"expected an object with the key op, not {shown(record)}")
        return self._commands.of_record(_operation(record), record)


def _operation(record: list[Any] | dict[str, Any]) -> str:
    if (op := operation_in(record)) not in KEYS:
        raise LayoutError(f"with --points, an operation is {', '.join(KEYS)}; not {shown(op)}")
    return op
