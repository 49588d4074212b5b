"""Parquet, one file or a folder of parts, through Arrow. Messages count rows as lines."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from evermatch.errors import InputError
from evermatch.io import hive
from evermatch.io.cells import Column, Columns, Texts
from evermatch.io.events import ROWS_PER_CHUNK, Content, Options
from evermatch.io.scanning.splitting import trim
from evermatch.io.source import Source
from evermatch.io.tables import typed_table
from evermatch.layout.evidence import sample_size
from evermatch.layout.model import LayoutError
from evermatch.layout.words import PLAIN_INTEGER, names_things
from evermatch.support.extras import require

NAMELESS = ("__index_level", "__null_dask")
"""What pandas and Dask call an index that has no name."""


def has_parts(folder: Path) -> bool:
    return any(folder.rglob("*.parq*")) or any(folder.rglob("*.pq")) or any(folder.glob("part*"))


def read(source: Source, options: Options) -> Content:
    arrow = require("pyarrow", "parquet", "Reading Parquet")
    with _opened(arrow, source) as (schema, keys, total, _):
        ranges = {} if source.folder else hive.named_range(schema)
        names = _in_order(schema, [*ranges, *keys], options.request.kind in ("grid", "matrix"))
        stored = [name for name in names if name not in ranges]
        if names[: len(stored)] == stored and not options.request.columns:
            names = stored  # a range that comes last only numbers the rows, and is no weight

    def tables() -> Iterator[list[Any]]:
        with _opened(arrow, source) as (*_, scan):
            start = 0
            for batch in scan(columns=stored):
                rows = slice(start, start := start + len(batch))
                columns = [arrow.array(ranges[x][rows]) if x in ranges else batch[x] for x in names]
                yield [_in_microseconds(arrow, x) for x in _unnested(arrow, columns)]

    def batches() -> Iterator[Columns]:
        first = 1
        for columns in tables():
            if count := len(columns[0]) if columns else 0:
                lines = np.arange(first, first + count)
                yield Columns(partial(_column, arrow, columns), len(columns), lines)
            first += count

    sample: list[Any] = []
    with _refusing_damage(arrow, source):
        for columns in tables():
            sample += zip(*(x[: sample_size(len(names))].to_pylist() for x in columns), strict=True)
            if len(sample) >= sample_size(len(names)):
                break
    headings = ["" if name.startswith("__") else name for name in names]
    if headings[:2] == ["", ""]:  # an index of pairs
        headings[:2] = "source", "target"
    content = typed_table(source, options, headings, sample, total, batches)
    layout = content.layout
    if layout.op is not None and layout.time is None and names[layout.op] in keys:
        raise source.error("each operation has its own folder, so only times could order the rows")
    if any(_is_list(arrow, schema.field(name).type) for name in stored):
        return replace(content, layout=replace(layout, kind="partners"))
    return content


@contextmanager
def _refusing_damage(arrow: Any, source: Source) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError, OverflowError, KeyError) as error:
        raise source.error(f"not a readable Parquet file ({error})") from error


@contextmanager
def _opened(arrow: Any, source: Source) -> Iterator[tuple[Any, list[str], int, Any]]:
    """The schema, the keys of folders, the number of rows, and a function that gives batches."""
    with _refusing_damage(arrow, source):
        if source.folder:
            parts, keys = _dataset(arrow, source.folder)
            scan = partial(parts.to_batches, batch_size=ROWS_PER_CHUNK, use_threads=False)
            yield parts.schema, keys, parts.count_rows(), scan
            return
        with source.open() as file:
            one = require("pyarrow.parquet", "parquet", "Reading Parquet").ParquetFile(file)
            scan = partial(one.iter_batches, ROWS_PER_CHUNK)
            yield one.schema_arrow, [], one.metadata.num_rows, scan


def _dataset(arrow: Any, folder: Path) -> tuple[Any, list[str]]:
    """The parts that have rows: an empty one may lack the columns, or their types."""
    datasets = require("pyarrow.dataset", "parquet", "Reading Parquet")
    found = datasets.dataset(folder, format="parquet")
    parts = sorted(found.get_fragments(), key=lambda part: _with_numbers_in_order(part.path))
    if not (parts := [part for part in parts if part.metadata.num_rows]):
        return found, []
    # Cast to the first part's columns, "007" would become 7, and a later column would be lost.
    stored = arrow.unify_schemas([x.physical_schema for x in parts], promote_options="permissive")
    keys = [hive.keys_in(Path(part.path).relative_to(folder)) for part in parts]
    written, types = hive.written_columns(stored), {}
    for key in dict.fromkeys(key for each in keys for key in each if key not in stored.names):
        is_text = written.get(key) in ("unicode", "object")
        cells = (each[key] for each in keys if key in each)
        are_integers = all(PLAIN_INTEGER.fullmatch(x) and abs(int(x)) < 2**63 for x in cells)
        types[key] = arrow.int64() if are_integers and not is_text else arrow.string()
    return datasets.dataset(
        [part.path for part in parts],
        arrow.schema([*stored, *arrow.schema(types)], stored.metadata),
        format="parquet",
        partitioning=datasets.partitioning(arrow.schema(types), flavor="hive"),
        partition_base_dir=str(folder),
    ), list(types)


def _with_numbers_in_order(name: str) -> str:
    """So that part.2 comes before part.10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)


def _in_order(schema: Any, keys: list[str], is_grid: bool) -> list[str]:
    """The columns. An index without a name is left out, unless it names the rows or is an end."""
    index, written = hive.index_columns(schema), list(hive.written_columns(schema))
    texts = {field.name for field in schema if "string" in str(field.type)}
    others = [x for x in schema.names if x not in (*index, *keys) and not x.startswith(NAMELESS)]
    keys = [name for name in index if not name.startswith(NAMELESS)] + keys
    has_row_names = texts.isdisjoint(others) and (
        not any(map(names_things, others[:1])) if is_grid else len(index) == 1 and index[0] in texts
    )
    if has_row_names or len(keys + others) < 2:
        return list(dict.fromkeys(index + keys + others))
    return hive.with_keys(others, keys, written)


def _is_list(arrow: Any, kind: Any) -> bool:
    return bool(arrow.types.is_list(kind) or arrow.types.is_large_list(kind))


def _unnested(arrow: Any, columns: list[Any]) -> list[Any]:
    """A node and a list of partners, perhaps with lists of values, give a row for each partner."""
    if len(columns) < 2 or not all(_is_list(arrow, column.type) for column in columns[1:]):
        return columns
    lengths = [x.value_lengths().fill_null(0).to_numpy() for x in columns[1:]]
    rows = np.repeat(np.arange(len(columns[0])), lengths[0])
    aligned = [False, *(np.array_equal(x, lengths[0]) for x in lengths)]
    return [
        x.flatten() if is_so else x.take(rows) for x, is_so in zip(columns, aligned, strict=True)
    ]


def _column(arrow: Any, columns: list[Any], index: int) -> Column:
    column, types = columns[index], arrow.types
    try:
        if types.is_dictionary(column.type):
            column = column.dictionary_decode()
        if "string" in str(column.type) and not types.is_nested(column.type):
            return _texts(column.cast(arrow.string()).fill_null(""))
        is_moment = types.is_timestamp(column.type) or types.is_date(column.type)
        is_number = types.is_integer(column.type) or types.is_floating(column.type)
        if (is_moment or is_number) and not column.null_count:
            return np.asarray(column.to_numpy(zero_copy_only=False))
        return list(column.to_pylist())
    except (arrow.ArrowException, ValueError, OverflowError) as error:
        raise LayoutError(f"a value cannot be read ({error})") from error


def _texts(strings: Any) -> Texts:
    _, offsets, data = strings.buffers()
    bounds = np.frombuffer(offsets, np.int32)[strings.offset : strings.offset + len(strings) + 1]
    buffer, spans = np.frombuffer(data or b"", np.uint8), np.column_stack([bounds[:-1], bounds[1:]])
    trim(buffer, spans)
    return Texts(buffer, spans, is_typed=True)


def _in_microseconds(arrow: Any, column: Any) -> Any:
    """Python's datetime has no nanoseconds."""
    if arrow.types.is_timestamp(column.type):
        return column.cast(arrow.timestamp("us"), safe=False)
    return column
