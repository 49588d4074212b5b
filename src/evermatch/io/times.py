"""Times in cells, and spans of time in options."""

import math
import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evermatch.errors import OptionError
from evermatch.io.cells import Column, Texts, as_texts
from evermatch.io.numbers import Numbers
from evermatch.io.scanning.interning import Interner
from evermatch.io.scanning.numerals import iso_days, split_clocks
from evermatch.layout.model import LayoutError
from evermatch.layout.words import DATE, GROUPED_NUMBER, NUMBER, shown

SECONDS_PER = {"ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}
DATE_ORDERS = ("dmy", "mdy")
NUMERIC_DATE = re.compile(r"(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})(?:,?[ T]++(.+))?")
CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([AaPp])?\.?(?:[Mm]\.?)?")
NAMED_MONTHS = ("%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y", "%d-%b-%Y", "%d-%b-%y")
DAYS_REMEMBERED = 1 << 16
MIXED = "the time column mixes dates and plain numbers"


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
    elif match := re.fullmatch(r"(\d++\.?\d*(?:e\d+)?|\.\d+) *([a-z]*)", str(window).strip()):
        span = Span(float(match[1]) * SECONDS_PER.get(match[2] or "s", math.nan), bool(match[2]))
    if not 0 < span.length < math.inf:
        raise OptionError(
            f"the window must be a positive number, plain or with a unit "
            f"({', '.join(SECONDS_PER)}) as in 7d, not {window!r}"
        )
    return span


class UnclearTimeError(LayoutError):
    """No time can be read until the caller says how."""


class AmbiguousDateError(UnclearTimeError):
    pass


class Clock:
    """Reads a column of times: numbers as they are, dates as seconds (UTC unless they say)."""

    def __init__(self, date_order: str | None, decimal: str | None = None) -> None:
        if date_order not in (None, *DATE_ORDERS):
            raise OptionError(f"the date order must be dmy or mdy, not {date_order!r}")
        self.date_order = date_order
        self.has_dates: bool | None = None
        self.numbers = Numbers("time", decimal)
        self._seconds = lru_cache(DAYS_REMEMBERED)(self._seconds_of)

    def read(self, column: Column) -> NDArray[Any]:
        if isinstance(column, np.ndarray) and column.dtype.kind == "M":
            if np.isnat(column).any():
                raise LayoutError("the time is missing", int(np.isnat(column).argmax()))
            self.expect(dates=True)
            return np.asarray(column.astype("datetime64[us]").astype(np.int64) / 1e6)
        if isinstance(column, np.ndarray) and column.dtype.kind in "iuf":
            self.expect(dates=False)
            return self.numbers.read(column)
        texts = as_texts(column)
        if self.has_dates is None and len(texts):
            self.has_dates = not _is_number(texts[np.arange(1)].tolist()[0])
        return self._dates(texts) if self.has_dates else self._plain(texts)

    def one(self, cell: str) -> float:
        """For cells that come one by one: only the earlier ones can show the order of a date."""
        if self.has_dates and cell[4:5] == cell[7:8] == "-":  # ISO, which shows nothing new
            return self._seconds_of(cell)
        if _is_number(cell):
            self.expect(dates=False)
            time = self.numbers.one(cell)
            if abs(time) >= 2**63:
                raise LayoutError("the time is too large")
            return time
        if self.date_order is None:
            self._learn_from(cell)
        seconds = self._seconds_of(cell)
        self.expect(dates=True)
        return seconds

    def expect(self, dates: bool) -> None:
        if self.has_dates not in (None, dates):
            raise LayoutError(MIXED, 0)
        self.has_dates = dates

    def _plain(self, texts: Texts) -> NDArray[Any]:
        try:
            times = self.numbers.read(texts)
        except LayoutError as error:
            if DATE.fullmatch(texts[np.array([error.row or 0])].tolist()[0]):
                raise LayoutError(MIXED, error.row) from None
            raise
        if (is_huge := np.abs(times) >= 2.0**63).any():
            raise LayoutError("the time is too large", int(is_huge.argmax()))
        return times

    def _dates(self, texts: Texts) -> NDArray[Any]:
        days, seconds = split_clocks(texts.buffer, texts.spans)
        if (midnights := iso_days(texts.buffer, days)) is not None:
            return midnights + seconds
        if (is_number := texts.numbers()[2] != 0).any():
            raise LayoutError(MIXED, int(is_number.argmax()))
        return np.asarray(Texts(texts.buffer, days).mapped(self._seconds) + seconds)

    def _seconds_of(self, text: str) -> float:
        moment = self._date(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()

    def learn_date_order(self, columns: Iterable[Column]) -> bool:
        """Look for a date that can be read in one way only."""
        return any(map(self._learn_from, chain.from_iterable(map(_distinct_days, columns))))

    def _learn_from(self, cell: str) -> bool:
        match = NUMERIC_DATE.fullmatch(cell)
        if match and len(match[1]) < 3 and min(int(match[1]), int(match[3])) <= 12:
            if is_clear := max(int(match[1]), int(match[3])) > 12:
                self.date_order = "dmy" if int(match[1]) > 12 else "mdy"
            return is_clear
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
            raise LayoutError(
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


def _is_number(text: str) -> bool:
    return bool(NUMBER.fullmatch(text) or GROUPED_NUMBER.fullmatch(text))


def _distinct_days(column: Column) -> list[str]:
    texts = as_texts(column)
    days = Texts(texts.buffer, split_clocks(texts.buffer, texts.spans)[0])
    return days[Interner().codes(days.buffer, days.spans)[1]].tolist()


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
