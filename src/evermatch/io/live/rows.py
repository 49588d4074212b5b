"""One row of a stream, read in Python: for so few cells, a `Pass` would be many times slower."""

import re
from collections.abc import Hashable, Mapping

from evermatch.io.applying import NO_PARTNER, operation
from evermatch.io.cells import MOST_COLUMNS, Dialect, as_texts, split_lists
from evermatch.io.dialects import split_lines
from evermatch.io.formats.edge_list import with_time_joined
from evermatch.io.labels import text_label
from evermatch.layout.model import BLANKS, Layout, LayoutError, Request
from evermatch.layout.words import VERBS
from evermatch.runtime.updates import ADD

NEEDS_SPLITTER = re.compile('["#%\u200b]')
USUAL_SEPARATORS = ("\t", ";", ",", BLANKS)


def usual_dialect(line: str) -> Dialect:
    unquoted = re.sub(r'"[^"]*"', "", line) if '"' in line else line
    return Dialect(next(s for s in USUAL_SEPARATORS if s in unquoted))


def split(line: str, dialect: Dialect) -> list[str]:
    if dialect.punctuated or len(line) > MOST_COLUMNS or NEEDS_SPLITTER.search(line):
        cells = next(iter(split_lines([line + '"' * (line.count('"') % 2)], dialect).tolist()), [])
    elif dialect.separator:
        cells = [cell.strip() for cell in line.split(dialect.separator)]
    else:
        cells = line.split()
    return cells if dialect.separator else with_time_joined(cells)


def updates_in(
    cells: list[str], layout: Layout, request: Request, spellings: Mapping[str, int], is_first: bool
) -> list[tuple[tuple[int, Hashable, Hashable], str | None, str]]:
    """Each as (op, u, v), with the cells of its weight and its time."""
    if layout.whole_name:
        name = " ".join(cells[c] for c in layout.whole_name if c < len(cells)).strip()
        cells = [name if c in layout.whole_name else cell for c, cell in enumerate(cells)]
    if layout.kind in ("adjacency", "partners"):
        u = text_label(cells[layout.u] if layout.u < len(cells) else "")
        return [((ADD, u, text_label(v)), rank, "") for v, rank in _partners(cells, layout)]
    is_bare = not layout.header and not request.columns
    op, count = ADD, len(cells)
    may_be_verb = layout.op is None and (layout.width == 2 or not request.kind)
    if is_bare and may_be_verb and is_verb(cells[0]):  # among plain edges
        op, cells = operation(cells[0]), cells[1:]
    is_short = len(cells) == layout.width - 1
    if is_short and layout.weight is not None and layout.weight > max(layout.u, layout.v):
        cells = [*cells[: layout.weight], "", *cells[layout.weight :]]  # a removal needs none
    if len(cells) != layout.width or (layout.width == 2 == count and is_verb(cells[0])):
        shape = "u v" if layout.width == 2 and not is_first else "op u v"
        is_usual = is_bare and layout.width <= 2 + (layout.op is not None)
        expected = f"'{shape}'" if is_usual else f"{layout.width} fields"
        raise LayoutError(f"expected {expected}, but the line has {count}")
    if layout.op is not None:
        op = operation(cells[layout.op], spellings)
    u, v = (text_label(cells[end], layout.whole_floats) for end in (layout.u, layout.v))
    weight = None if layout.weight is None else cells[layout.weight]
    return [((op, u, v), weight, "" if layout.time is None else cells[layout.time])]


def _partners(cells: list[str], layout: Layout) -> list[tuple[str, str | None]]:
    """Each with its rank, if that is its weight."""
    if layout.kind == "adjacency":
        return [(cell, None) for cell in cells[layout.v :] if cell]
    if any(cells[layout.width :]):
        raise LayoutError(f"expected {layout.width} fields, but the line has {len(cells)}")
    chosen = [cells[c] if c < len(cells) else "" for c in layout.partners]
    places = list(range(len(chosen)))
    if layout.list_separator is not None:
        parts, origins = split_lists(as_texts(chosen), layout.list_separator)
        chosen, places = parts.tolist(), origins.tolist()
    blanks = ("", *NO_PARTNER) if layout.weight_kind else ("",)
    listed = [x for x in zip(chosen, places, strict=True) if x[0].lower() not in blanks]
    if not layout.ranks:
        return [(cell, None) for cell, _ in listed]
    best: dict[str, int] = {}
    for position, (cell, place) in enumerate(listed):
        rank = layout.ranks[place] + position * (len(layout.ranks) == 1)
        best[cell] = min(rank, best.get(cell, rank))
    return [(cell, str(rank)) for cell, rank in best.items()]


def is_verb(cell: str) -> bool:
    return cell in ("+", "-") or cell.lower() in VERBS
