"""One sheet of an Excel workbook, read as if it were CSV."""

import re
import warnings
from collections.abc import Iterator
from datetime import date
from itertools import islice
from typing import Any

from evermatch.errors import InputError
from evermatch.io.cells import Rows, numeral_of, text_of
from evermatch.io.events import ROWS_PER_CHUNK, Content, Options
from evermatch.io.labels import Numeral
from evermatch.io.source import Source
from evermatch.io.tables import TableReader, decided
from evermatch.layout.choosing import named_ends
from evermatch.layout.evidence import SAMPLE_ROWS, Evidence, sample_size
from evermatch.layout.words import UNCOMPUTED
from evermatch.support.extras import require

Row = tuple[int, list[str]]
FORMULA_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"([^>]*+)><f[^>]*?(?:/>|>[^<]*+</f>)(?:<v ?/>|<v>([^<]*+)</v>)?</c>'
)


def read(source: Source, options: Options) -> Content:
    sample = list(islice(_rows(source, options.sheet), SAMPLE_ROWS + 1))
    # A table need not start in column A. Column numbers that the user gives count from there.
    margin = min((next(c for c, x in enumerate(cells) if x) for _, cells in sample), default=0)
    margin = 0 if options.request.columns else margin
    first_rows = _padded([cells[margin:] for _, cells in sample])
    evidence = Evidence(
        first_rows,
        is_whole=len(first_rows) == len(sample) <= SAMPLE_ROWS,
        count_rows=lambda: sum(1 for _ in _rows(source, options.sheet)),
    )
    decision = decided(source, evidence, [line for line, _ in sample], options)
    layout = decision.layout
    ends = {layout.u} if layout.is_grid else {layout.u, layout.v}
    ends = ends if layout.labelled and options.request.wants_roles else set()

    def checked(line: int, cells: list[str]) -> list[str]:
        if any(cells[:margin]):
            raise source.error("a cell stands to the left of the table; see --columns", line)
        cells = cells[margin:]
        for cell in (cells[c] for c in ends if c < len(cells) and type(cells[c]) is Numeral):
            if not abs(float(cell)) < 2**53:
                raise source.error(
                    f"the id {cell} is a rounded number; store long ids as text", line
                )
        if options.decimal:  # which is for numbers that were typed as text
            return [cell if c in ends else numeral_of(cell) for c, cell in enumerate(cells)]
        return cells

    def blocks() -> Iterator[Rows]:
        rows = islice(_rows(source, options.sheet), decision.first_row, None)
        while block := list(islice(rows, max(1, ROWS_PER_CHUNK // layout.width))):
            yield Rows.of([checked(*row) for row in block], [line for line, _ in block])

    return TableReader(source, layout, options, blocks).content(decision.reasons)


def _padded(rows: list[list[str]]) -> list[list[str]]:
    """A sheet is a rectangle, though its file leaves out the empty cells at the end of a row."""
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows[: sample_size(width) + 1]]


def _rows(source: Source, title: str | None) -> Iterator[Row]:
    openpyxl = require("openpyxl", "xlsx", "Reading xlsx")
    with source.open() as file:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            if title is not None:
                sheets = [x for x in book.worksheets if x.title.lower() == str(title).lower()]
                if not sheets:
                    raise source.error(
                        f"there is no sheet {title!r}, only {book.sheetnames!r:.200}"
                    )
            # A cover sheet or notes may come before the table.
            sheet = max(
                sheets, key=lambda s: _promise(list(islice(_sheet_rows(s, {}), SAMPLE_ROWS)))
            )
            if len(sheets) > 1:
                source.note(f"only the sheet {sheet.title!r} was read; see --sheet")
            yield from _sheet_rows(sheet, _uncomputed(book, sheet))
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever its parsers raise
            raise source.error(f"not a readable xlsx workbook ({error})") from error


def _uncomputed(book: Any, sheet: Any) -> dict[int, list[int]]:
    """By line, the columns of formulas that a program wrote and no spreadsheet has computed."""
    from openpyxl.utils import column_index_from_string

    with sheet._get_source() as file:
        document = file.read()
    formulas = FORMULA_CELL.findall(document) if b"<f" in document else []
    # XlsxWriter stores 0 for each, and asks for all to be computed when the file is opened.
    is_pending = getattr(book.calculation, "fullCalcOnLoad", False)
    are_dummies = is_pending and all(value == b"0" for *_, value in formulas)
    found: dict[int, list[int]] = {}
    for letters, line, attributes, value in formulas:
        if are_dummies or not (value or b't="str"' in attributes):
            found.setdefault(int(line), []).append(column_index_from_string(letters.decode()) - 1)
    return found


def _sheet_rows(sheet: Any, uncomputed: dict[int, list[int]]) -> Iterator[Row]:
    sheet.reset_dimensions()  # writers often declare them wrongly
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = [_text(value) for value in values]
        for column in uncomputed.get(line, ()):
            cells += [""] * (column + 1 - len(cells))
            cells[column] = UNCOMPUTED
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield line, cells


def _promise(rows: list[Row]) -> tuple[bool, bool]:
    """Whether a sheet names the ends of edges, and whether it has two columns at all."""
    cells = [cells for _, cells in rows]
    return any(map(named_ends, cells)), any(sum(map(bool, row)) > 1 for row in cells)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 2**53 else Numeral(value)
    return value.isoformat() if isinstance(value, date) else text_of(value)
