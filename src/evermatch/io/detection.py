"""Tell a file's format from its content, then from its name, and open it."""

from collections.abc import Callable
from functools import partial

from evermatch.errors import OptionError
from evermatch.io.decoding import Text
from evermatch.io.events import Content, Options
from evermatch.io.formats import (
    dimacs,
    edge_list,
    json_lines,
    konect,
    matrix_market,
    metis,
    parquet,
    sequence,
    xlsx,
)
from evermatch.io.sample import Sample
from evermatch.io.source import Source

TEXT_READERS: dict[str, Callable[[Text, Sample, Options], Content]] = {
    "sequence": sequence.read,
    "edges": edge_list.read,
    "csv": edge_list.read,
    "tsv": partial(edge_list.read, separator="\t"),
    "konect": konect.read,
    "metis": metis.read,
    "dimacs": dimacs.read,
    "mtx": matrix_market.read,
    "jsonl": json_lines.read,
}
BINARY_READERS = {"parquet": parquet.read, "xlsx": xlsx.read}
FORMATS = (*TEXT_READERS, *BINARY_READERS)
WITH_COLUMNS = {"edges", "csv", "tsv", "jsonl", "parquet", "xlsx"}
ALIASES = {
    **dict.fromkeys(("seq", "dynmatch"), "sequence"),
    **dict.fromkeys(("edgelist", "edge-list", "snap"), "edges"),
    **dict.fromkeys(("matrix-market", "matrixmarket"), "mtx"),
    **dict.fromkeys(("ndjson", "json"), "jsonl"),
}
BY_SUFFIX = {
    **dict.fromkeys((".graph", ".metis", ".mgraph"), "metis"),
    **dict.fromkeys((".dimacs", ".col", ".clq", ".gr"), "dimacs"),
    **dict.fromkeys((".jsonl", ".ndjson", ".json"), "jsonl"),
    ".seq": "sequence",
    ".mtx": "mtx",
    ".csv": "csv",
}
UNSUPPORTED = ("<?xml", "<graphml", "<gexf", "<!doctype", "<html", "*vertices", "graph [", "graph{")


def open_content(source: Source, name: str | None, options: Options) -> tuple[str, Content]:
    """The format's name and the opened file."""
    if name is not None:
        given, name = name, ALIASES.get(str(name).lower(), str(name).lower())
        if name not in FORMATS:
            raise OptionError(f"unknown format {given!r}; choose from {', '.join(FORMATS)}")
    with source.open() as file, source.reading():
        magic = file.read(4)
    name = name or {b"PAR1": "parquet", b"PK\x03\x04": "xlsx"}.get(magic)
    if name in BINARY_READERS:
        return name, BINARY_READERS[name](source, options)
    text = Text(source, options.encoding)
    sample = Sample(text)
    name = name or _text_format(text, sample, options)
    if options.columns and name not in WITH_COLUMNS:
        raise source.error(f"a {name} file has fixed columns; add --format edges to choose them")
    return name, TEXT_READERS[name](text, sample, options)


def _text_format(text: Text, sample: Sample, options: Options) -> str:
    marked = {
        "mtx": matrix_market,
        "konect": konect,
        "dimacs": dimacs,
        "jsonl": json_lines,
    }
    for name, module in marked.items():
        if module.matches(sample):
            return name
    if not sample.first_line:
        return "edges"
    opening = " ".join(line.strip() for line in sample.lines[sample.first_line - 1 :][:3]).lower()
    if opening.startswith((*UNSUPPORTED, "digraph ", "graph {")):
        cause = f"this is markup, not one of the formats {', '.join(FORMATS)}"
        raise text.source.error(cause, sample.first_line)
    by_name = BY_SUFFIX.get(text.source.suffix)
    if options.columns or options.header is not None:
        return by_name if by_name in WITH_COLUMNS else "edges"
    if by_name != "metis" and sequence.matches(sample):
        return "sequence"
    if by_name:
        return by_name
    if metis.is_ragged(sample) or metis.matches(text, sample, options):
        return "metis"
    if sequence.might_be(sample):
        text.source.note("the first two columns were read as the ends; see --format sequence")
    return "edges"
