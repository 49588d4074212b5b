"""Who rates what, and how: a whole two-sided table in memory, whatever its layout."""

from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.io import repeats, timeline
from evermatch.io.applying import Pass
from evermatch.io.cells import Rows, as_texts
from evermatch.io.detection import open_table
from evermatch.io.events import Content, Options
from evermatch.io.labels import look_alikes
from evermatch.io.source import Source
from evermatch.io.tables import TableReader
from evermatch.io.times import Clock
from evermatch.layout import forms
from evermatch.layout.model import LayoutError
from evermatch.layout.words import shown
from evermatch.runtime.updates import ADD, FIRST_CODE, Packed

NO_UPDATES = Packed(np.empty((0, 3), np.int64), [])


@dataclass(frozen=True)
class Ratings:
    left: list[Hashable]
    """With those who chose nothing. Neither list is in any order to rely on."""
    right: list[Hashable]
    pairs: NDArray[np.intp]
    """(m, 2): positions in `left` and `right`. No pair comes twice."""
    weights: NDArray[Any] | None
    """None if the table has no weights."""
    forbidden: NDArray[np.intp]
    """The pairs that it rates as never. It says nothing about any others."""
    headings: tuple[str, str, str]
    """Its words for the left, the right and the weight; "" where it has none."""
    weight_kind: str
    """ "rank", "cost", "score", or "" if it does not say."""
    description: str
    notes: list[str]
    unused: list[str]
    """The headings of the columns that were not read."""
    addresses: dict[str, str]
    """By the text of a left label: the e-mail address, if a form has a column for it."""


def read_ratings(table: Any, **reading: Any) -> Ratings:
    """Of a path or a frame, with keywords of `read_updates`. Choices weigh their rank."""
    options = Options.of({**reading, "bipartite": True, "weighted": True}).asking(wants_ranks=True)
    source, format, content = open_table(table, reading.get("format"), options)
    addresses: dict[str, str] = {}
    if content.table and content.table.layout.kind in ("grid", "partners"):
        answers, addresses = _with_one_answer_each(content.table)
        content, (updates, nodes) = answers.content(), _of_rows(answers)
    else:
        parts = list(timeline.in_order(content))
        updates = timeline.joined(parts or [NO_UPDATES])
        nodes = [np.array(side if parts else (), np.int64) for side in content.nodes]
    sides = [np.union1d(updates.rows[:, 1 + side], nodes[side]) for side in (0, 1)]
    updates = _each_pair_once(source, content, updates, options.request.repeats)
    left, right = (
        [x if x < FIRST_CODE else updates.labels[x - FIRST_CODE] for x in side.tolist()]
        for side in sides
    )
    pairs = np.column_stack([np.searchsorted(sides[s], updates.rows[:, 1 + s]) for s in (0, 1)])
    is_edge = updates.rows[:, 0] == ADD
    counts = np.bincount(pairs[is_edge, 0], minlength=len(left))
    source.notes += (f"{shown(left[x])} chose nothing" for x in np.flatnonzero(counts == 0))
    source.notes += filter(None, map(look_alikes, (left, right)))
    layout, headings = content.layout, dict[int | None, str](enumerate(content.layout.header))
    return Ratings(
        left,
        right,
        pairs[is_edge],
        None if updates.weights is None else updates.weights[is_edge],
        pairs[~is_edge & (layout.kind != "events")],
        (*layout.end_names, headings.get(layout.weight, "")),
        layout.weight_kind,
        f"read as {format}: {content.description}",
        source.notes,
        list(filter(None, map(headings.get, layout.ignored))),
        addresses,
    )


def _of_rows(table: TableReader) -> tuple[Packed, list[NDArray[np.int64]]]:
    """The updates, and the nodes of either side that have a row or a column."""
    reader, layout, no_nodes = Pass(table), table.layout, np.empty(0, np.int64)
    parts, left = [], [no_nodes]
    for rows in table.rows():
        parts.append(reader.events(rows).updates)
        if layout.labelled:
            left.append(reader.nodes.ends(reader.names(rows, layout.u)))
    nodes = [
        np.concatenate(left) if layout.labelled else np.arange(reader.row_count),
        reader.column_nodes() if layout.is_grid else no_nodes,
    ]
    return timeline.joined(parts or [replace(NO_UPDATES, labels=reader.nodes.labels)]), nodes


def _with_one_answer_each(table: TableReader) -> tuple[TableReader, dict[str, str]]:
    """Of someone's rows the latest counts. An address or id tells namesakes apart."""
    layout, source, reader = table.layout, table.source, Pass(table)
    blocks = [reader.without_furniture(rows) for rows in table.rows() if isinstance(rows, Rows)]
    lines = np.concatenate([np.empty(0, np.int64), *(rows.lines for rows in blocks)])
    unused = sorted(layout.ignored if layout.header else (), key=layout.name)
    details = {forms.detail_in(layout.header[column]): column for column in unused}

    def cells(column: int) -> list[str]:
        return [cell for rows in blocks for cell in as_texts(reader.names(rows, column)).tolist()]

    names = cells(layout.u) if layout.labelled else []
    for column in (details[x] for x in ("e-mail", "id") if x in details and names):
        keys = cells(column)
        is_serial = layout.name(column).lower() == "id"  # of the answer, not of the person
        if all(keys) and 2 * len(set(keys)) > len(set(names)) and not is_serial:
            if not _go_together(names, list(map(str.lower, keys))):
                name, key = layout.name(layout.u), layout.name(column)
                source.note(f"{name!r} is not unique, so {key!r} names them")
                layout, names = replace(layout, u=column, whole_name=()), keys
            break
    if layout.header and forms.detail_in(layout.header[layout.u]) == "e-mail":
        names = list(map(str.lower, names))
    is_form = layout.is_grid or layout.weight_kind or "time" in details
    if is_form and table.options.request.repeats in (None, "last") and len(set(names)) < len(names):
        stamps = cells(details["time"]) if "time" in details else []
        dropped = lines[_superseded(table, names, stamps, lines)]
        blocks = [rows[~np.isin(rows.lines, dropped)] for rows in blocks]
    addresses = {}
    if details.get("e-mail", layout.u) != layout.u and layout.labelled:
        named = zip(cells(layout.u), cells(details["e-mail"]), strict=True)
        addresses = {name: address for name, address in named if "@" in address}
    return TableReader(source, layout, table.options, lambda: filter(len, blocks)), addresses


def _go_together(names: list[str], keys: list[str]) -> bool:
    """Whether each name has one key, and each key one name."""
    pairs = set(zip(names, keys, strict=True))
    return all(names) and len(pairs) == len(set(names)) == len(set(keys))


def _superseded(
    table: TableReader, names: list[str], stamps: list[str], lines: NDArray[np.int64]
) -> list[int]:
    """The rows whose name has a later one: by the `stamps` if they tell, and else by position."""
    rows_of = defaultdict(list)
    for row, name in enumerate(names):
        rows_of[name].append(row)
    repeated = {name: rows for name, rows in rows_of.items() if len(rows) > 1 and name}
    times = _times_of(stamps, list(repeated.values()), table.options) if stamps else None
    if stamps and times is None:
        table.source.note("the times do not tell which answer is later; see --date-order")
    which, times = ("last", lines) if times is None else ("latest", times)
    superseded = []
    for name, rows in repeated.items():
        *earlier, latest = sorted(rows, key=times.__getitem__)
        superseded += earlier
        table.source.notes.append(
            f"{shown(name)} answered {len(rows)} times; the {which} counts, on line {lines[latest]}"
        )
    return superseded


def _times_of(stamps: list[str], repeated: list[list[int]], options: Options) -> Any:
    """None unless they are readable. Day and month may be in doubt, if that changes nothing."""
    readings = []
    for clock in (options.clock, Clock("dmy"), Clock("mdy")):
        with suppress(LayoutError):
            readings.append(clock.read(as_texts(stamps)))
            if clock is options.clock:
                break
    latest = {tuple(max(rows, key=times.__getitem__) for rows in repeated) for times in readings}
    return readings[0] if len(latest) == 1 else None


def _each_pair_once(source: Source, content: Content, updates: Packed, how: str | None) -> Packed:
    """Without times, the order of the rows must not matter, so two ratings must agree."""
    if (runs := repeats.runs_of(updates, ordered=True)) is None:
        return updates
    how, is_log = how or ("sum" if content.is_sparse else None), content.layout.kind == "events"
    if not (how or content.timed or is_log):
        repeats.refuse_disagreement(source, updates, runs, "a pair is rated twice")
    if not is_log:
        twice = runs.order[runs.starts[runs.ends - runs.starts > 1]]
        source.notes += (
            f"{shown(u)} lists {shown(v)} twice; the {how or 'last'} counts"
            for _, u, v, *_ in updates[twice].tolist()
        )
    elif how:
        updates = repeats.merged(updates, repeats.runs_of(updates, True, is_log=True), how)
        return repeats.merged(updates, repeats.runs_of(updates, ordered=True), "last")
    return repeats.merged(updates, runs, how or "last")
