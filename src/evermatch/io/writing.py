"""Output files: CSV that is safe to open in a spreadsheet, and update sequences."""

import csv
import gzip
import io
import os
from collections.abc import Iterable, Sequence
from typing import IO, cast

import numpy as np
from numpy.typing import NDArray

from evermatch.support.atomic import atomic_write

ROWS_PER_WRITE = 1 << 16
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def write_csv(
    path: str | os.PathLike[str], header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Write atomically, in UTF-8. Text that would run as a formula gets a leading apostrophe."""
    with atomic_write(path) as file:
        text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="")
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(map(_defused, row) for row in rows)
        text.detach()


def _defused(cell: object) -> object:
    if isinstance(cell, str) and (
        cell[:1] in FORMULA_STARTS or cell.lstrip()[:1] in FORMULA_STARTS
    ):
        return f"'{cell}"
    return cell


def write_sequence(file: IO[bytes], updates: NDArray[np.int64]) -> None:
    """A DynMatch sequence file, of updates on the vertices 0..n-1."""
    file.write(b"# %d %d\n" % (updates[:, 1:].max(initial=-1) + 1, len(updates)))
    for start in range(0, len(updates), ROWS_PER_WRITE):
        part = updates[start : start + ROWS_PER_WRITE]
        file.write(b"%d %d %d\n" * len(part) % tuple(part.ravel().tolist()))


def save_sequence(path: str | os.PathLike[str], updates: NDArray[np.int64]) -> None:
    """Atomically, and compressed if the name ends in .gz."""
    with atomic_write(path) as file:
        if os.fspath(path).endswith(".gz"):
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as compressed:
                write_sequence(cast(IO[bytes], compressed), updates)
        else:
            write_sequence(file, updates)
