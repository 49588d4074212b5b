"""The one decision: from a table's first rows and the caller's flags to its layout."""

import re
from dataclasses import replace

from evermatch.layout import forms, grids, lists, words
from evermatch.layout.doubts import shared_ids
from evermatch.layout.edges import edge_layout
from evermatch.layout.evidence import Evidence, Row, TableSample
from evermatch.layout.heading import doubt_first_row, find_table
from evermatch.layout.model import AmbiguityError, Decision, Layout, LayoutError, Request

EPOCH_SECONDS = 10**9
"""September 2001."""


def decide(evidence: Evidence, request: Request) -> Decision:
    """Raises LayoutError if the rows fit no layout, or several that give different graphs."""
    table = find_table(_with_words_explained(evidence, request), request)
    if not request.wants_roles:
        layout = Layout(header=table.header, width=table.width, separator=evidence.separator)
        return Decision(layout, table.first_row, table.reasons, table.notes)
    if request.kind:
        table.reasons.append(f"--layout is {request.kind}")
    layout = replace(_layout(table, request), separator=evidence.separator)
    is_unsaid = request.header is None and not table.first_row and not evidence.is_live
    if is_unsaid and table.rows and layout.kind in ("edges", "adjacency", "partners"):
        doubt_first_row(table, (layout.u, layout.v) if layout.kind == "edges" else layout.used)
    if layout.kind in ("adjacency", "partners"):
        cells = {cell for row in table.rows for cell in row if cell}
        layout = replace(layout, whole_floats=words.are_numbered(cells))
    if not request.columns or re.fullmatch(r"(,?(weight|time|op)=[^,]*+)++", request.columns):
        layout = forms.with_whole_name(layout)
    shared = "" if request.bipartite or request.kind else shared_ids(table, layout)
    notes = table.notes + [f"{doubt}; {way_out}" for doubt, way_out in table.doubts.items()]
    return Decision(layout, table.first_row, table.reasons, notes, shared)


def _with_words_explained(evidence: Evidence, request: Request) -> Evidence:
    if not (known := {word for word in request.values if word and not words.is_value(word)}):
        return evidence
    rows = [[words.Explained(x) if x.lower() in known else x for x in row] for row in evidence.rows]
    return replace(evidence, rows=rows)


def _layout(table: TableSample, request: Request) -> Layout:
    if request.kind in ("grid", "matrix"):
        return grids.as_requested(table, request)
    if request.kind == "adjacency":
        return lists.adjacency_as_requested(table, request)
    if request.kind == "partners" or request.list_separator is not None:
        return lists.partners_as_requested(table, request)
    if request.kind or request.columns or request.operations:
        return _edges(table, request)
    if grid := grids.recognise(table, request):
        return grid
    try:
        if found := lists.recognise(table, request):
            has_weights = request.weighted and all(len(row) == 3 for row in table.rows)
            if not (has_weights and found.kind == "adjacency" and found.v == 1):
                return found
        if table.evidence.is_live and not table.header and table.width > 2:
            request = _from_one_line(table.rows[0], request)
        return _edges(table, request)
    except AmbiguityError as error:
        raise grids.with_grid_reading(error, table) if request.weighted else error from None


def _edges(table: TableSample, request: Request) -> Layout:
    layout = edge_layout(table, request)
    is_open = not (request.kind or table.evidence.is_live)
    return lists.with_lists_in_cells(table, request, layout) if is_open else layout


def _from_one_line(row: Row, request: Request) -> Request:
    """A stream's usual line is `op u v`. Nothing but its first can speak against that."""
    first, second, third = row[:3]
    is_time = third.isdecimal() and len(third) < 20 and int(third) >= EPOCH_SECONDS
    is_property = bool(words.DATE.fullmatch(third)) or (
        (is_time and not (second.isdecimal() and len(second) >= len(third) - 1))
        or (bool(words.NUMBER.fullmatch(third)) and not third.lstrip("-").isdecimal())
    )
    is_wanted = request.weighted or request.wants_time
    readings = {"an operation and two ends": "--layout events", "two ends first": "--layout edges"}
    if first.lower() in words.ADDING | words.REMOVING:
        is_node_too = first.isdecimal()
        if is_node_too and len(row) == 3 and (is_property or is_wanted):
            raise AmbiguityError(f"the line starts with {first}", readings, 0)
        if len(row) > 3 + request.weighted + request.wants_time and is_node_too:
            raise AmbiguityError(f"the line has {len(row)} fields", readings, 0)
        return replace(request, kind="events")
    if is_property or is_wanted or any(cell.lower() in words.VERBS for cell in row):
        return request
    raise LayoutError(
        f"unknown operation {words.shown(first)}; if the line starts with the two ends, "
        "pass --layout edges, or if it is a header, --header",
        0,
    )
