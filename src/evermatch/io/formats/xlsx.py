"""One sheet of an Excel workbook, read as if it were CSV."""

import warnings
from collections.abc import Iterator
from datetime import date
from itertools import islice
from typing import Any

from evermatch.errors import InputError
from evermatch.io.cells import CellError, typed_label
from evermatch.io.columns import named_ends
from evermatch.io.events import Content, Options, Row, RowReader
from evermatch.io.headers import SAMPLE_ROWS, Heading
from evermatch.io.source import Source
from evermatch.support.extras import require


def read(source: Source, options: Options) -> Content:
    sample = list(islice(_rows(source), SAMPLE_ROWS))
    # A table need not start in column A. Column numbers that the user gives count from there.
    margin = min((next(c for c, x in enumerate(cells) if x) for _, cells in sample), default=0)
    margin = 0 if options.columns else margin
    heading = Heading(source, [(line, cells[margin:]) for line, cells in sample], options)
    reader = RowReader(source, heading.layout, options.clock)

    def rows() -> Iterator[Row]:
        for line, cells in islice(_rows(source), heading.first_row, None):
            if cells[margin:] != heading.header:
                for column in (heading.layout.u, heading.layout.v):
                    _refuse_rounded(source, line, cells[margin + column : margin + column + 1])
                yield line, cells[margin:]

    return Content(lambda: reader.events(rows(), rows), timed=heading.layout.time is not None)


def _rows(source: Source) -> Iterator[Row]:
    openpyxl = require("openpyxl", "xlsx", "Reading xlsx")
    with source.open() as file:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            # A cover sheet or notes may come before the table.
            sheet = max(sheets, key=lambda s: _promise(list(islice(_sheet_rows(s), SAMPLE_ROWS))))
            if len(sheets) > 1:
                source.note(f"only the sheet {sheet.title!r} was read")
            yield from _sheet_rows(sheet)
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever its parsers raise
            raise source.error(f"not a readable xlsx workbook ({error})") from error


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # writers often declare them wrongly
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = [_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield line, cells


def _promise(rows: list[Row]) -> tuple[bool, bool]:
    """Whether a sheet names the ends of edges, and whether it has two columns at all."""
    cells = [cells for _, cells in rows]
    return any(map(named_ends, cells)), any(sum(map(bool, row)) > 1 for row in cells)


class _Rounded(str):
    """The text of a number with more digits than a spreadsheet keeps."""


def _text(value: Any) -> str:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float):
        try:
            return str(typed_label(value))
        except CellError:
            return _Rounded(value)
    return "" if value is None else str(value).strip()


def _refuse_rounded(source: Source, line: int, cells: Any) -> None:
    if cells and isinstance(cells[0], _Rounded):
        raise source.error(f"the id {cells[0]} is a rounded number; store long ids as text", line)
