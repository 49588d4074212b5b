"""Parquet, through Arrow, a batch of rows at a time. Messages count rows as lines."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from evermatch.errors import InputError
from evermatch.io.cells import CellError, typed_label
from evermatch.io.columns import Layout, layout_from_header
from evermatch.io.events import IGNORED, ROWS_PER_CHUNK, Content, Events, Options, Row, RowReader
from evermatch.io.source import Source
from evermatch.runtime.updates import ADD
from evermatch.support.extras import require


def read(source: Source, options: Options) -> Content:
    arrow = require("pyarrow", "parquet", "Reading Parquet")
    parquet = require("pyarrow.parquet", "parquet", "Reading Parquet")

    @contextmanager
    def opened() -> Iterator[Any]:
        with source.open() as file:
            try:
                yield parquet.ParquetFile(file)
            except InputError:
                raise
            except (arrow.ArrowException, OSError, ValueError, OverflowError, KeyError) as error:
                raise source.error(f"not a readable Parquet file ({error})") from error

    with opened() as file:
        names = [name for name in file.schema_arrow.names if not name.startswith("__index_level")]
    try:
        found = layout_from_header(names, options.columns)
    except CellError as error:
        raise source.error(str(error)) from None
    source.note(IGNORED)
    wanted = [names[column] for column in found.used]
    layout = Layout(
        op=None if found.op is None else 2, time=None if found.time is None else len(wanted) - 1
    )
    reader = RowReader(source, layout, options.clock, typed_label)

    def batches() -> Iterator[tuple[int, list[Any]]]:
        with opened() as file:
            first = 1
            for batch in file.iter_batches(ROWS_PER_CHUNK, columns=wanted):
                yield first, [batch.column(name) for name in wanted]
                first += len(batch)

    def rows_of(first: int, columns: list[Any]) -> Iterator[Row]:
        try:
            values = [_in_microseconds(arrow, column).to_pylist() for column in columns]
        except (arrow.ArrowException, ValueError, OverflowError) as error:
            raise source.error(f"a value cannot be read ({error})", first) from error
        return enumerate(zip(*values, strict=True), first)

    def all_rows() -> Iterator[Row]:
        return (row for batch in batches() for row in rows_of(*batch))

    def events() -> Iterator[Events]:
        for first, columns in batches():
            if all(arrow.types.is_signed_integer(c.type) and not c.null_count for c in columns):
                arrays = [column.to_numpy().astype(np.int64) for column in columns]
                ops = np.full(len(arrays[0]), ADD) if layout.op is None else arrays[layout.op]
                if ((ops == 0) | (ops == 1)).all():
                    times = None if layout.time is None else arrays[layout.time]
                    yield Events(np.column_stack([ops, *arrays[:2]]), times)
                    continue
            yield from reader.events(rows_of(first, columns), all_rows)

    return Content(events, timed=layout.time is not None)


def _in_microseconds(arrow: Any, column: Any) -> Any:
    """Python's datetime has no nanoseconds."""
    if arrow.types.is_timestamp(column.type):
        return column.cast(arrow.timestamp("us"), safe=False)
    return column
