"""Tell a file's format from its content, then from its name, and open it."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from evermatch.converters import frames
from evermatch.converters.graphs import _is_frame
from evermatch.errors import OptionError
from evermatch.io.decoding import Text
from evermatch.io.events import Content, Options
from evermatch.io.formats import (
    arrays,
    dimacs,
    edge_list,
    json_document,
    json_lines,
    konect,
    markup,
    matrix_market,
    metis,
    orlib,
    parquet,
    preflib,
    sequence,
    xlsx,
)
from evermatch.io.sample import NO_DATA, Sample
from evermatch.io.source import FrameSource, Source
from evermatch.io.tables import table_in_memory
from evermatch.layout.model import LayoutError

LINE_READERS: dict[str, Callable[[Text, Sample, Options], Content]] = {
    "sequence": sequence.read,
    "edges": edge_list.read,
    "csv": edge_list.read,
    "tsv": partial(edge_list.read, separator="\t"),
    "konect": konect.read,
    "metis": metis.read,
    "dimacs": dimacs.read,
    "pace": dimacs.read,
    "mtx": matrix_market.read,
    "jsonl": json_lines.read,
    "preflib": preflib.read,
    "orlib": orlib.read,
}
DOCUMENT_READERS = {
    "json": json_document.read,
    "graphml": markup.read_graphml,
    "gml": markup.read_gml,
}
BINARY_READERS = {
    "parquet": parquet.read,
    "xlsx": xlsx.read,
    "npy": arrays.read,
    "npz": arrays.read,
}
FORMATS = (*LINE_READERS, *DOCUMENT_READERS, *BINARY_READERS)
FIXED = {"sequence", "konect", "metis", "dimacs", "pace", "mtx", "preflib", "orlib"}
"""The formats that leave no layout to decide."""
ALIASES = {
    **dict.fromkeys(("seq", "dynmatch"), "sequence"),
    **dict.fromkeys(("edgelist", "edge-list", "snap"), "edges"),
    **dict.fromkeys(("matrix-market", "matrixmarket"), "mtx"),
    "ndjson": "jsonl",
}
BY_SUFFIX = {
    **dict.fromkeys((".graph", ".metis", ".mgraph"), "metis"),
    **dict.fromkeys((".dimacs", ".col", ".clq", ".gr"), "dimacs"),
    **dict.fromkeys((".jsonl", ".ndjson", ".json"), "jsonl"),
    **{f".{name}": "preflib" for name in preflib.TYPES},
    ".seq": "sequence",
    ".mtx": "mtx",
    ".csv": "csv",
}
BY_MAGIC = {b"PAR1": "parquet", b"\x93NUM": "npy"}
UNSUPPORTED = re.compile(
    r"<\?xml|<gexf|<!doctype|<html|\*vertices|\*network|(strict )?(di)?graph( \S+)? ?\{|digraph "
)
JSON_START = re.compile(rb'\s*(\{\s*["}]|\[\s*([\[{"\]]|-?\d)|[\[{]\s*$)')


def open_content(source: Source, name: str | None, options: Options) -> tuple[str, Content]:
    """The format's name and the opened file."""
    reason = "--format says so"
    if name is not None:
        given, name = name, ALIASES.get(str(name).lower(), str(name).lower())
        if name not in FORMATS:
            raise OptionError(f"unknown format {given!r}; choose from {', '.join(FORMATS)}")
    if source.folder and not (name == "parquet" if name else parquet.has_parts(source.folder)):
        raise source.error("this is a directory, and not one of Parquet parts")
    if name is None and (name := _binary_format(source)):
        reason = "its first bytes say so"
    if options.sheet is not None and name != "xlsx":
        raise source.error("--sheet is for workbooks, and this is none")
    if name in BINARY_READERS:
        content = BINARY_READERS[name](source, options)
    else:
        name, reason, content = _open_text(Text(source, options.encoding), name, reason, options)
    return name, replace(content, reasons=[f"the format is {name}: {reason}", *content.reasons])


def open_table(table: Any, name: str | None, options: Options) -> tuple[Source, str, Content]:
    """For a path, or a frame of pandas or Polars."""
    if isinstance(table, str | os.PathLike):
        return (source := Source(table)), *open_content(source, name, options)
    if not _is_frame(table):
        raise OptionError(f"a table is a path or a frame, not a {type(table).__name__}")
    source, columns = FrameSource(), frames.all_columns(table)
    cells = [frames.plain_cells(column) for _, column in columns]
    return source, "frame", table_in_memory(source, options, [str(x) for x, _ in columns], cells)


def _binary_format(source: Source) -> str | None:
    if source.folder:
        return "parquet"
    with source.open() as file, source.reading():
        return BY_MAGIC.get(file.read(4), source.zipped_format)


def _open_text(
    text: Text, name: str | None, reason: str, options: Options
) -> tuple[str, str, Content]:
    source, request = text.source, options.request
    if name == "json" and not _is_json_document(text, text.head(), is_told=True):
        name = "jsonl"
    if name is None and options.separator is None and (name := _document_format(text)):
        reason = "it starts like that"
    if name in DOCUMENT_READERS:
        return name, reason, DOCUMENT_READERS[name](text, options)
    sample = Sample(text)
    if name is None:
        name, reason, is_guess = _line_format(text, sample, options)
        if is_guess and name not in ("edges", "csv"):
            source.guess = f"read as {name}, which is a guess: {reason}; see --format"
    if name in FIXED and (request.columns or request.kind or options.separator is not None):
        raise source.error(f"a {name} file has fixed columns; add --format edges to choose them")
    return name, reason, LINE_READERS[name](text, sample, options)


def _document_format(text: Text) -> str | None:
    head = text.head()
    if markup.is_graphml(head):
        return "graphml"
    if markup.is_gml(head):
        return "gml"
    is_lines = text.source.suffix in (".jsonl", ".ndjson") and not re.match(rb"\[\s*\n", head)
    return "json" if not is_lines and _is_json_document(text, head, is_told=False) else None


def _is_json_document(text: Text, head: bytes, is_told: bool) -> bool:
    """As opposed to JSON Lines, or to no JSON at all."""
    if not JSON_START.match(head):
        return is_told and not head.lstrip().startswith(b"#") and bool(head.strip())
    first, *others = (line for line in head.splitlines() if line.strip())
    line = first.decode(errors="replace")
    if not others:
        return not json_lines.is_one_record(line)
    try:
        json_lines.parse(line.rstrip(", ") if line.count("[") == 1 else line)
    except LayoutError:
        is_bracketed = line.count("[") == line.count("]") == 1 and "{" not in line
        is_record = line.lstrip().startswith("{") and line.rstrip().endswith("}")
        return not is_bracketed and not (is_record and others[0].lstrip().startswith(b"{"))
    return False


def _line_format(text: Text, sample: Sample, options: Options) -> tuple[str, str, bool]:
    """The name, the reason, and whether it is a guess."""
    request, by_name = options.request, BY_SUFFIX.get(text.source.suffix)
    named = f"the name ends in {text.source.suffix}"
    is_table = bool(request.kind) or options.separator is not None or not request.wants_roles
    if not is_table:
        if preflib.matches(sample):
            return "preflib", "its comments give a data type", False
        if matrix_market.matches(sample) or konect.matches(sample):
            return "konect" if konect.matches(sample) else "mtx", "its first line says so", False
        if dimacs.matches(sample):
            return "pace" if dimacs.is_pace(sample) else "dimacs", "it has a problem line", False
    if not sample.first_line:
        if not sample.is_whole and not any(re.match(r"[#%]\S+[,;\t|]", x) for x in sample.comments):
            raise text.source.error(NO_DATA)
        return "edges", "no line has the marks of another", True
    if options.separator is None and _starts_with_a_record(sample.data_lines[0]):
        return "jsonl", "the first line is a JSON value", False
    if UNSUPPORTED.match(" ".join(line[:80].strip() for line in sample.data_lines[:3]).lower()):
        cause = f"this is markup, not one of the formats {', '.join(FORMATS)}"
        raise text.source.error(cause, sample.first_line)
    if is_table or request.columns or request.header is not None:
        is_usable = by_name == "csv" or (by_name == "jsonl" and options.separator is None)
        return (by_name, named, True) if by_name and is_usable else ("edges", "flags say so", True)
    if by_name != "metis" and sequence.matches(sample):
        return "sequence", "its lines start with 1 and 0, as operations", True
    if by_name:
        return by_name, named, True
    if metis.is_ragged(sample) or metis.matches(text, sample, options):
        return "metis", "its lines are lists of numbers, under a line of counts", True
    return "edges", "no line has the marks of another", True


def _starts_with_a_record(line: str) -> bool:
    try:
        json_lines.parse(line)
    except LayoutError:
        return line.lstrip().startswith(('{"', '{ "'))
    return True
