"""A Parquet part. Its pieces are runs of row groups."""

from collections.abc import Iterator
from typing import IO

from evermatch.io.parts.ends import Ends, Head, Piece
from evermatch.partitioned.batches import Batch, from_arrow

ROWS_PER_BATCH = 1 << 17
BUFFER = 1 << 20  # without one, Arrow loads a row group whole, however large


def head(file: IO[bytes], header: bool | None) -> Head:
    from pyarrow.parquet import read_schema

    names = read_schema(file).names
    return Head(len(names), names)


def read(file: IO[bytes], piece: Piece, ends: Ends) -> Iterator[Batch]:
    from pyarrow.parquet import ParquetFile

    table = ParquetFile(file, buffer_size=BUFFER, pre_buffer=False, page_checksum_verification=True)
    names = table.schema_arrow.names
    wanted = [names[column] for column in ends.find(Head(len(names), names))]
    for group in piece.of(table.num_row_groups):
        for rows in table.iter_batches(ROWS_PER_BATCH, [group], wanted, use_threads=False):
            yield from_arrow([rows.column(name) for name in wanted], wanted)
