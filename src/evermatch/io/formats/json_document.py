"""A file that is one JSON value: node-link data, an array of edges, or a dict of neighbours.

It is read whole. A message's line is the number of the edge.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from evermatch.errors import InputError
from evermatch.io.cells import MOST_COLUMNS, TOO_WIDE, text_of
from evermatch.io.decoding import Text
from evermatch.io.events import Content, Options
from evermatch.io.formats.numbered import with_weights
from evermatch.io.labels import Numeral, integer_or_text
from evermatch.io.source import Source
from evermatch.io.tables import Edge, table_in_memory, table_of_edges
from evermatch.layout import words
from evermatch.layout.choosing import named_ends, names_in
from evermatch.layout.model import AmbiguityError, Layout

EDGE_KEYS = ("links", "edges", "arcs")
WRAPPERS = ("elements", "graph", "data", "results", "items", "records", "rows")
SHAPES = "node-link data, an array of edges or records, or a dict of neighbours"


def read(text: Text, options: Options) -> Content:
    try:
        document = json.loads(text.whole(), parse_float=Numeral, object_pairs_hook=_merged)
    except (ValueError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        cause = f"not one JSON value ({getattr(error, 'msg', 'too large')})"
        raise text.source.error(cause, getattr(error, "lineno", 1)) from None
    return _content(text.source, options, document)


def _merged(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """No key overwrites another: a node that is listed twice keeps the partners of both."""
    found = dict(pairs)
    return found if len(found) == len(pairs) else _with_all({}, pairs)


def _with_all(entries: dict[str, Any], pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    for key, value in pairs:
        if type(entries.get(key)) is type(value) is dict:
            _with_all(entries[key], value.items())
        elif key not in entries or entries[key] != value:
            add_entry(entries, key, value)
    return entries


def add_entry(entries: dict[str, Any], key: str, value: Any) -> None:
    """A key that comes again has the list of all its values."""
    if key in entries:
        entries[key] = as_list(entries[key])
        entries[key] += as_list(value)
    else:
        entries[key] = value


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _content(source: Source, options: Options, document: Any) -> Content:
    if isinstance(document, list):
        return _of_array(source, options, document)
    if not isinstance(document, dict):
        raise source.error(f"expected {SHAPES}")
    nodes: Any = document["nodes"] if _are_all(document.get("nodes"), dict) else None
    if nodes is not None and _are_all(document.get("adjacency"), list):
        rows = zip(nodes, document["adjacency"], strict=False)
        edges = [(_end(u), _end(v), v) for u, row in rows for v in row if type(v) is dict]
        return table_of_edges(source, options, edges, ((_end(node), node) for node in nodes))
    for key in EDGE_KEYS:
        if _are_all(document.get(key), dict | list):
            return _of_links(source, options, document[key], nodes or [])
    if isinstance(document.get("columns"), list) and _are_all(document.get("data"), list):
        return _of_split_frame(source, options, document)
    for key in WRAPPERS:
        inner = document.get(key)
        is_graph = isinstance(inner, dict) and any(name in inner for name in EDGE_KEYS)
        if inner and (is_graph or _are_all(inner, dict | list)):
            return _content(source, options, inner)
    if nodes is not None:
        raise source.error(f"the nodes have no {' or '.join(EDGE_KEYS)} beside them")
    if columns := _as_columns(source, options, document):
        return table_in_memory(source, options, list(document), columns)
    records = list(document.values())
    is_keyed = records and _are_all(records, dict) and _is_record(records[0])
    if is_keyed and not any(key in document for key in records[0]):
        return _of_array(source, options, records)
    only: Any = next(iter(document.values())) if len(document) == 1 else None
    if only and _are_all(only, dict) and len(only[0]) > 1 and "id" not in only[0]:
        return _of_array(source, options, only)
    return _of_neighbours(source, options, document)


def _is_record(entries: dict[str, Any]) -> bool:
    """As opposed to one node's partners, with their weights."""
    has_names = any(type(x) is str and x.lower() not in words.BIDS for x in entries.values())
    return bool(named_ends(list(entries))) or (has_names and _are_usual_names(entries))


def _are_usual_names(keys: Iterable[str]) -> bool:
    return all(words.is_usual_name(key) and not re.search(r"\d", key) for key in keys)


def _of_links(source: Source, options: Options, links: list[Any], nodes: list[Any]) -> Content:
    links, nodes = list(map(_attributes, links)), list(map(_attributes, nodes))
    if not all(type(link) is dict and {"source", "target"} <= link.keys() for link in links):
        return _of_array(source, options, links)
    edges = [(_end(link["source"]), _end(link["target"]), link) for link in links]
    names = [_end(node.get("id", node.get("name"))) for node in nodes]
    is_named = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
    if is_named and all(type(x) is int and 0 <= x < len(names) for e in edges for x in e[:2]):
        edges = [(names[u], names[v], link) for u, v, link in edges]  # as D3 once had it
    return table_of_edges(source, options, edges, zip(names, nodes, strict=True))


def _attributes(element: Any) -> Any:
    """Cytoscape has them under a key."""
    return (
        element["data"] if type(element) is dict and type(element.get("data")) is dict else element
    )


def _end(node: Any) -> Any:
    """NetworkX writes a tuple as a list, and D3 puts the node's record in the link."""
    node = node.get("id") if isinstance(node, dict) else node
    return json.dumps(node) if isinstance(node, list) else node


def _of_array(source: Source, options: Options, items: list[Any]) -> Content:
    if _are_all(items, dict) and items:
        if all(type(item.get("data")) is dict for item in items):  # Cytoscape's elements
            links = [item for item in items if "source" in item["data"]]
            nodes = [item for item in items if "source" not in item["data"]]
            return _of_links(source, options, links, nodes)
        names = list(dict.fromkeys(key for item in items for key in item))
        if len(names) * len(items) > 100 * sum(map(len, items)):
            raise source.error("the records have hardly a key in common")
        return _of_columns(source, options, names, [[x.get(n) for x in items] for n in names])
    if not _are_all(items, list):
        raise source.error(f"expected {SHAPES}, but the array has other things in it")
    widths = set(map(len, items))
    if widths == {3} and all(type(item[2]) is dict for item in items):
        return table_of_edges(source, options, [(u, v, data) for u, v, data in items])
    if options.request.kind == "adjacency" or (len(widths) > 1 and _lists_positions(items)):
        if not _lists_positions(items):
            return _of_neighbours(source, options, {str(x[0]): x[1:] for x in items if x})
        return _of_neighbours(source, options, dict(zip(map(str, count()), items, strict=False)))
    if len(widths) > 1:
        cause = "the rows differ in length; if each is a node and its partners, --layout adjacency"
        raise source.error(cause)
    if max(widths, default=0) > MOST_COLUMNS:
        raise source.error(TOO_WIDE)
    return _of_columns(source, options, None, list(map(list, zip(*items, strict=True))) or [[], []])


def _lists_positions(rows: list[list[Any]]) -> bool:
    """Whether row i lists the neighbours of node i: then each edge is there twice."""
    if not all(type(cell) is int for row in rows for cell in row):
        return False
    arcs = {(u, v) for u, row in enumerate(rows) for v in row}
    return all((v, u) in arcs for u, v in arcs)


def _of_columns(
    source: Source, options: Options, names: list[str] | None, columns: list[list[Any]]
) -> Content:
    """A node and a list of partners, perhaps with lists of values, give a row for each partner."""
    are_lists = len(columns) > 1 and all(_are_all(column, list) for column in columns[1:])
    if are_lists and len({tuple(map(len, column)) for column in columns[1:]}) == 1:
        nodes = [u for u, partners in zip(*columns[:2], strict=True) for _ in partners]
        columns = [nodes, *([x for cell in column for x in cell] for column in columns[1:])]
    return table_in_memory(source, options, names, columns)


def _of_split_frame(source: Source, options: Options, document: dict[str, Any]) -> Content:
    names, rows = list(map(str, document["columns"])), document["data"]
    if any(len(row) != len(names) for row in rows):
        raise source.error("a row of the data does not have one value for each column")
    columns = [[row[c] for row in rows] for c in range(len(names))]
    index, is_grid = as_list(document.get("index")), options.request.kind in ("grid", "matrix")
    has_names = bool(rows and names) and type(rows[0][0]) is str
    if len(index) == len(rows) and (_are_all(index, str) or (is_grid and not has_names)):
        names, columns = ["", *names], [index, *columns]
    return table_in_memory(source, options, names, columns)


def _as_columns(source: Source, options: Options, document: dict[str, Any]) -> list[list[Any]]:
    """The values, if the keys name columns of equal length and not nodes."""
    values, request = list(document.values()), options.request
    if _are_all(values, dict) and all(value.keys() == values[0].keys() for value in values):
        values = [[value[key] for key in values[0]] for value in values]  # as pandas writes them
    if len(values) < 2 or not _are_all(values, list) or len(set(map(len, values))) > 1:
        return []
    if request.kind in ("adjacency", "partners", "grid", "matrix"):
        return []
    recurs = any(type(cell) is str and cell in document for value in values for cell in value)
    is_named = (named_ends(list(document)) or _are_usual_names(document)) and not recurs
    if request.kind or names_in(request.columns) or is_named:
        return values
    first = next(iter(document.values()))
    is_long = len(values) <= 3 and len(first) > 4 and (isinstance(first, list) or "0" in first)
    if is_long and any(len(set(map(repr, column))) < len(column) for column in values):
        readings = {"columns": "--layout edges", "nodes with neighbours": "--layout adjacency"}
        raise source.error(str(AmbiguityError("each key has equally many values", readings)))
    return []


def _of_neighbours(source: Source, options: Options, document: Mapping[str, Any]) -> Content:
    """What stands under a partner is read like a cell of a grid, unless it is a dict."""
    request, blanks = options.request, options.weights().blanks
    marks, has_scores = words.YES.difference(request.values), False
    listed = []
    for u, partners in document.items():
        for v, value in _entries(partners):
            if type(value) is not dict:
                cell = text_of(value).lower()
                is_zero = not request.weighted and words.number_in(cell) == 0
                if (is_zero or cell in blanks) and type(partners) is dict:
                    continue
                is_word = type(value) is str and cell not in marks
                if type(value) is list or (is_word and not request.weighted):
                    cause = f"expected {SHAPES}, but {u!r} has {words.shown(value)} under {v!r}"
                    raise source.error(cause)
                has_scores = has_scores or cell not in marks
            listed.append((u, v, value))
    edges: list[Edge] = [
        (u, v, value if type(value) is dict else {"weight": value} if has_scores else {})
        for u, v, value in listed
        if v is not None
    ]
    if not any(type(v) is str and words.PLAIN_INTEGER.fullmatch(v) for _, v, _ in edges):
        edges = [(integer_or_text(u), v, attributes) for u, v, attributes in edges]
    has_attributes = any(attributes for _, _, attributes in edges)
    content = table_of_edges(source, options.asking(kind=None), edges)
    return replace(
        content,
        description=with_weights("a dict of neighbours", has_attributes, request.weighted),
        layout=Layout("adjacency", weight_kind=content.layout.weight_kind),
        bipartite=request.kind == "grid",
        is_mutual=True,
    )


def _entries(partners: Any) -> Iterator[tuple[Any, Any]]:
    """From a dict, or a list of neighbours, `[neighbour, weight]` or `{"id": neighbour, ...}`."""
    if isinstance(partners, dict):
        yield from zip(map(integer_or_text, partners), partners.values(), strict=True)
        return
    for item in as_list(partners):
        if isinstance(item, list) and len(item) == 2:
            yield item[0], item[1]
        else:
            yield (item["id"], item) if isinstance(item, dict) and "id" in item else (item, {})


def _are_all(items: Any, kind: Any) -> bool:
    return isinstance(items, list) and all(isinstance(item, kind) for item in items)
