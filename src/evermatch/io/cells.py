"""Cells in bulk, before anything is known about their meaning."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evermatch.io.decoding import Block
from evermatch.io.scanning import numerals
from evermatch.io.scanning import spans as scan
from evermatch.io.scanning.interning import Interner
from evermatch.io.scanning.splitting import Splitter
from evermatch.io.source import Source
from evermatch.layout.model import BLANKS, LayoutError

MOST_COLUMNS = 100_000
LONGEST_QUOTED = 1 << 20
TOO_WIDE = f"the row has more than the limit of {MOST_COLUMNS:,} columns"


class Dialect(NamedTuple):
    """How lines are cut into cells; see `Splitter`."""

    separator: str = BLANKS
    punctuated: bool = False
    markers: str = "#%"

    def splitter(self, data: bytes) -> Splitter:
        return Splitter(data, self.separator.encode(), self.markers.encode(), self.punctuated)


@dataclass(frozen=True)
class Texts:
    """Cells of UTF-8, as spans of one buffer."""

    buffer: NDArray[np.uint8]
    spans: NDArray[np.int32]
    is_typed: bool = False
    """Whether the format says that they are text, so that "7" is not 7."""

    @classmethod
    def of(cls, cells: Sequence[bytes]) -> "Texts":
        lengths = np.fromiter(map(len, cells), np.int32, len(cells))
        ends = np.cumsum(lengths, dtype=np.int32)
        return cls(
            np.frombuffer(b"".join(cells), np.uint8), np.column_stack([ends - lengths, ends])
        )

    def __len__(self) -> int:
        return len(self.spans)

    def __getitem__(self, which: NDArray[Any]) -> "Texts":
        rows = np.flatnonzero(which) if which.dtype == bool else which
        return Texts(self.buffer, self.spans.take(rows, axis=0), self.is_typed)

    @property
    def is_filled(self) -> NDArray[np.bool_]:
        return self.spans[:, 1] > self.spans[:, 0]

    def equal(self, *words: str) -> NDArray[np.bool_]:
        """Which cells are one of these words, in ASCII capitals or not."""
        return scan.equal(self.buffer, self.spans, [word.encode().lower() for word in words])

    def tolist(self) -> list[str]:
        try:
            return scan.decode(self.buffer, self.spans)
        except UnicodeDecodeError:
            raise LayoutError("a cell is not valid UTF-8") from None

    def numbers(self) -> tuple[NDArray[np.int64], NDArray[np.float64], NDArray[np.uint8]]:
        """See `numerals.numbers`."""
        return numerals.numbers(self.buffer, self.spans)

    def mapped(self, meaning: Callable[[str], Any], dtype: Any = None) -> NDArray[Any]:
        """The meaning of each cell, which is asked once for each distinct text."""
        codes, firsts = Interner().codes(self.buffer, self.spans)
        meanings: list[Any] = []
        try:
            meanings.extend(map(meaning, self[firsts].tolist()))
        except LayoutError as error:
            error.row = int(firsts[len(meanings)])
            raise
        return np.array(meanings, dtype)[codes]


Column: TypeAlias = Texts | NDArray[Any] | list[Any]
"""As text, or as the numbers, moments or objects of a format that has types."""


@contextmanager
def among(rows: NDArray[Any]) -> Iterator[None]:
    """For work on some cells: an error about cell i is about `rows[i]`."""
    try:
        yield
    except LayoutError as error:
        error.row = None if error.row is None else int(rows[error.row])
        raise


def text_of(value: object) -> str:
    """A typed value as it would stand in a CSV file."""
    return "" if value is None or value != value else str(value).strip()


def numeral_of(value: object) -> str:
    """As `text_of`. A typed 1.234 gets a fourth decimal, so that it is never taken for 1234."""
    text = text_of(value)
    may_group = text[-4:-3] == "." and text[-3:].isdigit()
    return f"{text}0" if may_group and type(value) is not str else text


def as_texts(column: Column, spelling: Callable[[Any], str] = text_of) -> Texts:
    if isinstance(column, Texts):
        return column
    values = column.tolist() if isinstance(column, np.ndarray) else column
    return Texts.of([spelling(value).encode(errors="replace") for value in values])


@dataclass(frozen=True)
class Columns:
    """Consecutive rows of a format that has types."""

    column: Callable[[int], Column]
    width: int
    lines: NDArray[np.int64]


@dataclass(frozen=True)
class Rows:
    """Consecutive rows of text, which may differ in length."""

    cells: Texts
    firsts: NDArray[np.int32]
    """The position in `cells` of each row's first."""
    widths: NDArray[np.int32]
    lines: NDArray[np.int64]

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> "Rows":
        cells = Texts.of([cell.encode(errors="replace") for row in rows for cell in row])
        widths = np.fromiter(map(len, rows), np.int32, len(rows))
        firsts = np.cumsum(widths, dtype=np.int32) - widths
        return cls(cells, firsts, widths, np.array(lines, np.int64))

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, which: NDArray[Any] | slice) -> "Rows":
        return Rows(self.cells, self.firsts[which], self.widths[which], self.lines[which])

    def column(self, index: int) -> Texts:
        """A row that ends before it has an empty cell."""
        spans = self.cells.spans.take(self.firsts + index, axis=0, mode="clip")
        if self.widths.min(initial=index + 1) <= index:
            spans[self.widths <= index] = 0
        return replace(self.cells, spans=spans)

    def rest(self, index: int) -> Texts:
        """From that column to the end of the row, as one cell."""
        texts = self.column(index)
        reaches = self.widths > index
        texts.spans[reaches, 1] = self.cells.spans[(self.firsts + self.widths - 1)[reaches], 1]
        return texts

    def filled_from(self, index: int) -> tuple[Texts, NDArray[np.intp], NDArray[np.intp]]:
        """The cells from that column on that are not empty, with their rows and columns."""
        counts = np.maximum(self.widths - index, 0)
        rows = np.repeat(np.arange(len(self)), counts)
        columns = np.arange(len(rows)) - (np.cumsum(counts) - counts - index)[rows]
        texts = replace(
            self.cells, spans=self.cells.spans.take(self.firsts[rows] + columns, axis=0)
        )
        keep = texts.is_filled
        return (texts, rows, columns) if keep.all() else (texts[keep], rows[keep], columns[keep])

    def tolist(self) -> list[list[str]]:
        cells = self.cells.tolist()
        bounds = zip(self.firsts.tolist(), self.widths.tolist(), strict=True)
        return [cells[first : first + width] for first, width in bounds]


def split_block(block: Block, dialect: Dialect) -> tuple[Rows, Block]:
    """The block's rows, and what is left of it because a quote is still open."""
    splitter = dialect.splitter(block.data)
    spans, firsts, lines = splitter.split(MOST_COLUMNS)
    rest = Block(block.first_line + splitter.line, block.data[splitter.consumed :])
    if splitter.too_wide:
        raise LayoutError(TOO_WIDE, rest.first_line)
    cells = Texts(splitter.buffer, spans)
    return Rows(cells, firsts[:-1], np.diff(firsts), lines + block.first_line), rest


def split_blocks(
    source: Source,
    blocks: Iterable[Block],
    dialect: Dialect,
    shortcut: Callable[[Block], Any] = lambda _: None,
) -> Iterator[Any]:
    """The rows of each block, or else what `shortcut` makes of it."""
    rest = Block(0, b"")
    for block in blocks:
        if rest.data:
            block = Block(rest.first_line, rest.data + block.data)
        elif (done := shortcut(block)) is not None:
            yield done
            continue
        try:
            rows, rest = split_block(block, dialect)
        except LayoutError as error:
            raise source.error(str(error), error.row) from None
        if len(rows):
            yield rows
        if len(rest.data) > LONGEST_QUOTED:
            break
    if rest.data:
        cause = f"a quote opens here and is not closed within {LONGEST_QUOTED >> 20} MiB"
        raise source.error(cause, rest.first_line)


def split_lists(cells: Texts, separator: str) -> tuple[Texts, NDArray[np.intp]]:
    """The parts of cells that are lists, such as `a; b` or `['a', 'b']`, and the cell of each."""
    if not len(cells):
        return cells, np.empty(0, np.intp)
    dialect = Dialect("\1" if separator == "\n" else separator, punctuated=True, markers="")
    lines = scan.as_lines(cells.buffer, cells.spans, ord(dialect.separator[:1] or " "))
    rows, _ = split_block(Block(0, lines), dialect)
    parts, owners, _ = rows.filled_from(0)
    return parts, rows.lines[owners]
