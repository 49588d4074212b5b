"""A stream must take its layout from one row. The next ones show if a file would be read so."""

from collections.abc import Callable

from evermatch.io.live.rows import is_verb
from evermatch.io.weights import aim_in_words, notes_on_aim
from evermatch.layout.choosing import named_ends
from evermatch.layout.decision import decide
from evermatch.layout.evidence import Evidence
from evermatch.layout.model import AmbiguityError, Layout, LayoutError, Request
from evermatch.layout.words import is_value, shown

TELLING_ROWS = 8
"""Fewer may well look like a grid, or like a log, by chance."""
REVIEWED_COUNTS = (*range(2, TELLING_ROWS + 1), 16, 32)
"""After so many rows. A review takes as long as a thousand lines do."""


class Review:
    """Holds the first `rows`, with any header, for as long as it wants to see more."""

    def __init__(self, request: Request, note: Callable[[str], None]) -> None:
        self._request, self._note = request, note
        self.rows: list[list[str]] = []

    def begin(self, layout: Layout, cells: list[str]) -> None:
        """Say how the first row or record was read, and keep it if others may overrule that."""
        request, has_weights = self._request, layout.weight is not None or bool(layout.ranks)
        is_record = layout.separator is None  # the next record may have other keys
        names_weight = bool(layout.header) and has_weights
        if is_record and layout.weight is not None:
            names_weight = layout.name(layout.weight) != "weight"
        if names_weight or (layout.ignored and not request.columns):
            self._note(f"read as {layout.describe()}{aim_in_words(request)}")
        if layout.header and (has_weights or not is_record):
            for note in notes_on_aim(request, has_weights, layout.weight_kind):
                self._note(note)
        if layout.header and (layout.ignored or not named_ends(layout.header)):
            self.rows = [list(layout.header), cells]
        elif not layout.header and request.header is None:
            self.rows = [cells] * (not any(is_verb(x) or is_value(x) for x in cells))

    def see(self, layout: Layout, cells: list[str]) -> None:
        """AmbiguityError if to go on would merge two kinds of nodes, or take removals for edges."""
        rows, note = [*self.rows, cells], ""
        count = len(rows) - bool(layout.header)
        is_alike = list(layout.header) == rows[0] if layout.header else layout.separator is not None
        if is_alike and count in REVIEWED_COUNTS and (note := self._doubt(rows, layout)):
            self._note(note)
        self.rows = rows if is_alike and not note and count < REVIEWED_COUNTS[-1] else []

    def _doubt(self, rows: list[list[str]], layout: Layout) -> str:
        has_header = bool(layout.header)
        is_telling = has_header and len(rows) > TELLING_ROWS
        try:
            decision = decide(Evidence(rows, False, layout.separator, has_header), self._request)
        except LayoutError as error:
            is_relevant = is_telling or any(flag in str(error) for flag in ("(--header)", " op="))
            return f"the first row settled how to read the others, but {error}" * is_relevant
        other = decision.layout
        if not has_header:
            note = f"the first row, {shown(rows[0])}, was read as an edge; see --header"
            return note * bool(other.header)
        if (other.u, other.v, other.partners) == (layout.u, layout.v, layout.partners):
            decision.refuse_shared_ids()
            if layout.op is None and other.op is not None:
                readings = {
                    "an operation": f"--columns op={other.op + 1}",
                    "none": "--layout edges",
                }
                raise AmbiguityError(f"{other.name(other.op)!r} seems to add and remove", readings)
        for note in decision.notes if is_telling else ():
            self._note(note)
        is_different = is_telling and other.used != layout.used
        return f"in a file, these rows would be {other.describe()}; see --columns" * is_different
