"""A stream must take its layout from one row. The next ones show if a file would be read so."""

from collections.abc import Sequence

from evermatch.layout.decision import decide
from evermatch.layout.evidence import Evidence
from evermatch.layout.model import AmbiguityError, Layout, LayoutError, Request
from evermatch.layout.words import shown

TELLING_ROWS = 8
"""Fewer may well look like a grid, or like a log, by chance."""
REVIEWED_COUNTS = (*range(2, TELLING_ROWS + 1), 16, 32)
"""After so many rows. A review takes as long as a thousand lines do."""


def review(rows: Sequence[list[str]], layout: Layout, request: Request) -> str:
    """`rows` are the first, with any header. A note if they cast doubt on the layout, or else "".

    AmbiguityError if to go on would merge two kinds of nodes, or take removals for edges.
    """
    is_telling = bool(layout.header) and len(rows) > TELLING_ROWS
    try:
        decision = decide(Evidence(rows, False, layout.separator, bool(layout.header)), request)
    except LayoutError as error:
        is_relevant = is_telling or "(--header)" in str(error)
        return f"the first row settled how to read the others, but {error}" * is_relevant
    other = decision.layout
    if not layout.header:
        note = f"the first row, {shown(rows[0])}, was read as an edge; see --header"
        return note * bool(other.header)
    if (other.u, other.v, other.partners) == (layout.u, layout.v, layout.partners):
        decision.refuse_shared_ids()
        if layout.op is None and other.op is not None:
            readings = {
                "an operation": f"--columns op={other.op + 1}",
                "a property": "--layout edges",
            }
            raise AmbiguityError(f"{other.name(other.op)!r} seems to add and remove", readings)
    is_different = is_telling and other.used != layout.used
    return f"in a file, these rows would be {other.describe()}; see --columns" * is_different
