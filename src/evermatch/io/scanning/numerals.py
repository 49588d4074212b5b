"""Read the usual spellings of numbers and times of day. The others are left to Python."""

import cython
import numpy as np
from cython.cimports.cpython.conversion import PyOS_string_to_double
from cython.cimports.evermatch.io.scanning.spans import Bytes, checked
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libc.string import memchr, memcmp, memcpy

MOST_DIGITS = cython.declare(cython.int, 18)
EXACT_DIGITS = cython.declare(cython.int, 15)  # a double holds any number of so many


def plain_integers(
    buffer: object, spans: cython.const[cython.int][:, :], whole_floats: cython.bint
) -> tuple:
    """(values, which spans have one): those written as Python writes them, so 007 is not 7.

    With `whole_floats`, 7.0 is 7 too.
    """
    text = checked(buffer, spans)
    values, found = np.empty(spans.shape[0], np.int64), np.zeros(spans.shape[0], np.uint8)
    value_view: int64_t[::1] = values
    is_plain: cython.uchar[::1] = found
    for i in range(spans.shape[0]):
        at, end = text + spans[i, 0], text + spans[i, 1]
        negative: cython.bint = at < end and at[0] == ord("-")
        start = at + negative
        at = after_digits(start, end, cython.address(value_view[i]))
        digits = at - start
        if not 0 < digits <= MOST_DIGITS or (start[0] == ord("0") and digits + negative > 1):
            continue
        has_decimals: cython.bint = end - at > 1 and end - at != 4  # 1.000 may be a thousand
        if whole_floats and digits <= EXACT_DIGITS and has_decimals and at[0] == ord("."):
            at += 1
            while at < end and at[0] == ord("0"):
                at += 1
        is_plain[i] = at == end
        if negative:
            value_view[i] = -value_view[i]
    return values, found.view(np.bool_)


def numbers(buffer: object, spans: cython.const[cython.int][:, :]) -> tuple:
    """(integers, floats, kinds). Each integer is among the floats too.

    A kind is `i` for an integer, `e` for one with an exponent, `.` or `,` for a number with that
    decimal mark, `p` or `c` where the point or comma might mark thousands instead, and else 0.
    """
    text = checked(buffer, spans)
    size = spans.shape[0]
    integers, floats, kinds = np.zeros(size, np.int64), np.zeros(size), np.zeros(size, np.uint8)
    integer_view: int64_t[::1] = integers
    float_view: cython.double[::1] = floats
    kind_view: cython.uchar[::1] = kinds
    for i in range(size):
        kind_view[i] = read_number(
            text + spans[i, 0],
            text + spans[i, 1],
            cython.address(integer_view[i]),
            cython.address(float_view[i]),
        )
    return integers, floats, kinds


@cython.cfunc
@cython.exceptval(-1)
def read_number(
    start: Bytes, end: Bytes, integer: cython.pointer[int64_t], real: cython.p_double
) -> cython.int:
    sign: cython.int = -1 if start < end and start[0] == ord("-") else 1
    start += start < end and start[0] in b"+-"
    mark = at = after_digits(start, end, integer)
    whole = mark - start
    if at == end:
        if not whole or whole > MOST_DIGITS + 1 or (whole > MOST_DIGITS and start[0] == ord("9")):
            return 0
        integer[0] *= sign
        real[0] = integer[0]
        return ord("i")
    kind: cython.int = ord("e")
    fraction: int64_t = 0
    decimals: cython.int = 0
    if mark[0] in b".,":
        kind, at = mark[0], after_digits(mark + 1, end, cython.address(fraction))
        decimals = at - mark - 1
    if not whole + decimals:
        return 0
    if at == end and whole + decimals <= EXACT_DIGITS:
        scale: int64_t = 1
        for _ in range(decimals):
            scale *= 10
        real[0] = sign * cython.cast(cython.double, integer[0] * scale + fraction) / scale
        if decimals == 3 and 0 < whole <= 3 and start[0] != ord("0"):
            return ord("p") if kind == ord(".") else ord("c")
        return kind
    if at < end and at[0] in b"eE":
        exponent: Bytes = at + 1 + (at + 1 < end and at[1] in b"+-")
        if (at := after_digits(exponent, end, cython.address(fraction))) == exponent:
            return 0
    copy = cython.declare(cython.char[64])
    if at != end or end - start >= 64:
        return 0
    memcpy(copy, start, end - start)
    copy[end - start] = 0
    if kind == ord(","):
        copy[whole] = ord(".")
    real[0] = sign * PyOS_string_to_double(copy, cython.NULL, cython.NULL)
    return kind


def split_clocks(buffer: object, cells: object) -> tuple:
    """(the spans without their time of day, its seconds since midnight in UTC).

    Days repeat where moments do not. A span that does not end in a usual time stays whole.
    """
    days, seconds = np.array(cells, np.int32), np.zeros(len(cells))
    spans: cython.int[:, :] = days
    text = checked(buffer, spans)
    second_view: cython.double[::1] = seconds
    for i in range(spans.shape[0]):
        start, end = text + spans[i, 0], text + spans[i, 1]
        colon = cython.cast(Bytes, memchr(start, ord(":"), end - start))
        if colon == cython.NULL or colon < start + 4:
            continue
        gap: Bytes = colon - 2
        gap -= ord("0") <= gap[0] <= ord("9")
        if gap[0] in b"T " and read_clock(gap + 1, end, cython.address(second_view[i])):
            last: Bytes = gap - 1
            while last > start and last[0] in b", ":
                last -= 1
            spans[i, 1] = last + 1 - text
    return days, seconds


def iso_days(buffer: object, spans: cython.const[cython.int][:, :]) -> object:
    """The seconds from 1970 to each day, or None unless all are valid and like 2026-03-01."""
    text = checked(buffer, spans)
    seconds = np.empty(spans.shape[0])
    view: cython.double[::1] = seconds
    for i in range(spans.shape[0]):
        at: Bytes = text + spans[i, 0]
        end: Bytes = text + spans[i, 1]
        if end - at != 10 or at[4] != ord("-") or at[7] != ord("-"):
            return None
        century, of_century = two_digits(at, end), two_digits(at + 2, end)
        month, day = two_digits(at + 5, end), two_digits(at + 8, end)
        if century < 1 or of_century < 0 or not 1 <= month <= 12 or day < 1:
            return None
        first = day_number(100 * century + of_century, month)
        if day > 28 and first + day > day_number(100 * century + of_century, month + 1):
            return None
        view[i] = 86400.0 * (first + day - 1)
    return seconds


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def day_number(year: cython.int, month: cython.int) -> cython.int:
    """Of the month's first day, from 1970. Years start in March here, and end in leap days."""
    year -= month < 3
    month += 9 if month < 3 else -3
    return 365 * year + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5 - 719468


@cython.cfunc
@cython.exceptval(check=False)
def read_clock(at: Bytes, end: Bytes, result: cython.p_double) -> cython.bint:
    """H:MM[:SS[.fff]], then AM or PM, or Z, UTC or an offset."""
    hour: int64_t = 0
    second: int64_t = 0
    fraction: cython.double = 0
    colon = after_digits(at, end, cython.address(hour))
    minute = two_digits(colon + 1, end) if at < colon < end and colon[0] == ord(":") else -1
    if hour > 23 or not 0 <= minute < 60:
        return False
    at = colon + 3
    if at < end and at[0] == ord(":"):
        if not 0 <= (second := two_digits(at + 1, end)) < 60:
            return False
        at += 3
        if at + 1 < end and at[0] == ord("."):
            unit: cython.double = 1
            at += 1
            while at < end and ord("0") <= at[0] <= ord("9"):
                unit /= 10
                fraction += unit * (at[0] - ord("0"))
                at += 1
    at += at < end and at[0] == ord(" ")
    rest = end - at
    if rest == 2 and at[0] in b"AaPp" and at[1] in b"Mm":
        hour = hour % 12 + 12 * (at[0] in b"Pp")
    elif (rest in (3, 5) or (rest == 6 and at[3] == ord(":"))) and at[0] in b"+-":
        hours, minutes = two_digits(at + 1, end), two_digits(end - 2, end) if rest > 3 else 0
        if not (0 <= hours < 24 and 0 <= minutes < 60):
            return False
        minute -= (60 * hours + minutes) * (1 if at[0] == ord("+") else -1)
    elif rest and not (at[0] == ord("Z") if rest == 1 else rest == 3 and not memcmp(at, b"UTC", 3)):
        return False
    result[0] = 3600 * hour + 60 * minute + second + fraction
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def two_digits(at: Bytes, end: Bytes) -> cython.int:
    """Their value, or -1."""
    value: int64_t = 0
    if end - at < 2 or after_digits(at, at + 2, cython.address(value)) != at + 2:
        return -1
    return value


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def after_digits(at: Bytes, end: Bytes, value: cython.pointer[int64_t]) -> Bytes:
    """The value wraps if there are too many digits, so callers count them."""
    magnitude: cython.ulonglong = 0
    while at < end and cython.cast(cython.uint, at[0] - ord("0")) < 10:
        magnitude = 10 * magnitude + (at[0] - ord("0"))
        at += 1
    value[0] = magnitude
    return at
