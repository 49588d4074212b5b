"""A Parquet part. Its pieces are runs of row groups."""

from collections.abc import Iterator, Mapping
from typing import IO, Any

from evermatch.errors import InputError
from evermatch.io import hive
from evermatch.io.cells import text_of
from evermatch.io.parts.ends import Ends, Head, Piece
from evermatch.io.parts.text import key_column
from evermatch.layout.choosing import named_ends
from evermatch.layout.evidence import sample_size
from evermatch.layout.words import names_things
from evermatch.partitioned.batches import Batch, from_arrow

ROWS_PER_BATCH = 1 << 17
BUFFER = 1 << 20  # without one, Arrow loads a row group whole, however large


def head(file: IO[bytes], header: bool | None) -> Head | None:
    return _head(_opened(file))


def read(file: IO[bytes], piece: Piece, ends: Ends, keys: Mapping[str, str]) -> Iterator[Batch]:
    table = _opened(file)
    names = table.schema_arrow.names
    if not (top := _head(table, with_rows=len(names) + len(keys) > 2 and not ends.columns)):
        return
    wanted = [names[end] if isinstance(end, int) else end for end in ends.find(top, keys)]
    stored = [name for name in wanted if name in names]
    for group in piece.of(table.num_row_groups):
        for rows in table.iter_batches(ROWS_PER_BATCH, [group], stored, use_threads=False):
            columns = [
                rows.column(x) if x in stored else key_column(x, keys, len(rows)) for x in wanted
            ]
            yield from_arrow(columns, wanted)


def _opened(file: IO[bytes]) -> Any:
    from pyarrow.parquet import ParquetFile

    return ParquetFile(file, buffer_size=BUFFER, pre_buffer=False, page_checksum_verification=True)


def _head(table: Any, with_rows: bool = True) -> Head | None:
    """None if it is empty, for then it may lack the columns."""
    import pyarrow

    schema, rows = table.schema_arrow, []
    if not table.metadata.num_rows:
        return None
    for name in filter(names_things, hive.named_range(schema)):
        if not named_ends(schema.names):
            raise InputError(f"its index {name!r} is no column; write it after reset_index()")
    if with_rows:
        batch = next(filter(len, table.iter_batches(sample_size(len(schema)), use_threads=False)))
        cells = (
            x.cast("string") if pyarrow.types.is_temporal(x.type) else x for x in batch.columns
        )
        rows = list(zip(*(map(text_of, x.to_pylist()) for x in cells), strict=True))
    written, index = list(hive.written_columns(schema)), hive.index_columns(schema)
    return Head(len(schema), schema.names, rows, written, index)
