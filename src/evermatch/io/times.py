"""Times in cells, and spans of time in options."""

import math
import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from numbers import Real
from typing import Any, NamedTuple

from evermatch.errors import OptionError
from evermatch.io.cells import NUMBER, CellError, shown

SECONDS_PER = {"ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}
DATE_ORDERS = ("dmy", "mdy")
NUMERIC_DATE = re.compile(r"(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})(?:,?[ T]+(.+))?")
CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([AaPp])?\.?(?:[Mm]\.?)?")
NAMED_MONTHS = ("%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y", "%d-%b-%Y", "%d-%b-%y")


class Span(NamedTuple):
    length: float
    in_seconds: bool
    """Otherwise it is in whatever unit the file's times have."""


def parse_span(window: object) -> Span:
    span = Span(math.nan, False)
    if isinstance(window, timedelta):
        span = Span(window.total_seconds(), True)
    elif isinstance(window, Real):
        span = Span(float(window), False)
    elif match := re.fullmatch(r"(\d+\.?\d*(?:e\d+)?|\.\d+) *([a-z]*)", str(window).strip()):
        span = Span(float(match[1]) * SECONDS_PER.get(match[2] or "s", math.nan), bool(match[2]))
    if not 0 < span.length < math.inf:
        raise OptionError(
            f"the window must be a positive number, plain or with a unit "
            f"({', '.join(SECONDS_PER)}) as in 7d, not {window!r}"
        )
    return span


class AmbiguousDateError(CellError):
    pass


class Clock:
    """Reads a column of times: numbers as they are, dates as seconds (UTC unless they say)."""

    def __init__(self, date_order: str | None) -> None:
        if date_order not in (None, *DATE_ORDERS):
            raise OptionError(f"the date order must be dmy or mdy, not {date_order!r}")
        self.date_order = date_order
        self.has_dates: bool | None = None

    def __call__(self, cell: Any) -> float:
        if isinstance(cell, str):
            cell = cell.strip()
            cell = _number(cell) if NUMBER.fullmatch(cell) else self._date(cell)
        is_date = isinstance(cell, date)
        if not is_date and not (type(cell) in (int, float) and abs(cell) < 2**63):
            raise CellError(f"{shown(cell)} is not a time")
        if self.has_dates not in (None, is_date):
            raise CellError("the time column mixes dates and plain numbers")
        self.has_dates = is_date
        if not is_date:
            return cell  # type: ignore[no-any-return]
        moment = cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()

    def learn_date_order(self, cells: Iterable[Any]) -> bool:
        """Look for a date that can be read in one way only."""
        for cell in cells:
            match = NUMERIC_DATE.fullmatch(str(cell).strip())
            if match and len(match[1]) < 3 and max(int(match[1]), int(match[3])) > 12:
                self.date_order = "dmy" if int(match[1]) > 12 else "mdy"
                return True
        return False

    def _date(self, text: str) -> datetime:
        try:
            return datetime.fromisoformat(text.removesuffix(" UTC"))
        except ValueError:
            pass
        try:
            if match := NUMERIC_DATE.fullmatch(text):
                return self._day(text, match[1], match[3], match[4]) + _time_of_day(match[5])
            return _with_named_month(text)
        except (ValueError, OverflowError):
            order = f" in the order {self.date_order}" if self.date_order else ""
            raise CellError(
                f"{shown(text)} is not a time{order}; use numbers or ISO dates like 2026-03-01"
            ) from None

    def _day(self, text: str, first: str, second: str, third: str) -> datetime:
        if len(first) == 4:
            return datetime(int(first), int(second), int(third))
        year = int(third) if len(third) == 4 else datetime.strptime(third, "%y").year
        if self.date_order is None and int(first) != int(second):
            raise AmbiguousDateError(
                f"the date {shown(text)} may be day/month or month/day: "
                "pass --date-order dmy or --date-order mdy"
            )
        day, month = (second, first) if self.date_order == "mdy" else (first, second)
        return datetime(year, int(month), int(day))


def _number(text: str) -> float:
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise CellError(f"the comma in the time {shown(text)} may mark decimals or thousands")
    return int(text) if re.fullmatch(r"[+-]?\d{1,30}", text) else float(text.replace(",", "."))


def _time_of_day(text: str | None) -> timedelta:
    if not (match := CLOCK.fullmatch(text or "0:00")):
        raise ValueError(text)
    hour, minute, second = int(match[1]), int(match[2]), float(match[3] or 0)
    if hour > 23 or minute > 59 or second >= 61:
        raise ValueError(text)
    if match[4]:
        hour = hour % 12 + 12 * (match[4] in "Pp")
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _with_named_month(text: str) -> datetime:
    clock = CLOCK.search(text)
    day = text[: clock.start()].rstrip(", ") if clock else text
    for pattern in NAMED_MONTHS:
        try:
            moment = datetime.strptime(day, pattern)
        except ValueError:
            continue
        return moment + _time_of_day(text[clock.start() :] if clock else None)
    raise ValueError(text)
