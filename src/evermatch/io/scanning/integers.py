"""The fast path for text whose labels are all plain integers.

These parsers take a block of lines or leave it: on anything unusual they return None, and the
general reader, which also words the errors, takes over. Every block ends in a line feed, which
is what stops their inner loops.
"""

import cython
import numpy as np
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector

Cursor = cython.typedef(cython.p_uchar)
MOST_DIGITS = cython.declare(cython.int, 18)


def count_lines(data: bytes) -> int:
    at: Cursor = data
    count: cython.Py_ssize_t = 0
    for start in range(0, len(data), 128):
        in_stretch: cython.uchar = 0  # a narrow sum lets the compiler use wide vectors
        for i in range(start, min(start + 128, len(data))):
            in_stretch += at[i] == ord("\n")
        count += in_stretch
    return count


def first_control(data: bytes) -> int:
    """The position of the first byte that no text has (0 to 6), or -1."""
    lowest: cython.uchar = 255
    byte: cython.uchar
    for byte in cython.cast(cython.p_uchar, data)[: len(data)]:
        lowest = min(lowest, byte)
    return -1 if lowest > 6 else min([data.find(n) for n in range(7) if n in data])


def parse_rows(
    data: bytes, roles: bytes, separator: cython.uchar, comments: bytes, operations: bytes
) -> object:
    """(updates, times), or None. Every row must have exactly one field per role.

    A role is `u`, `v`, `o` (operation), `t` (time) or `-`. `separator` is 0 for any run of
    blanks. Lines that start with a byte of `comments` are skipped. `operations[byte]` is 0 or 1
    where that byte alone is an operation, and else 2.
    """
    if not data.endswith(b"\n") or len(operations) != 256:
        return None
    line_count: cython.Py_ssize_t = count_lines(data)
    updates = np.empty((line_count, 3), np.int64)
    times = np.empty(line_count if b"t" in roles else 1, np.int64)
    update_view: int64_t[:, ::1] = updates
    time_view: int64_t[::1] = times
    role: Cursor = roles
    width: cython.Py_ssize_t = len(roles)
    operation_of: Cursor = operations
    is_comment = cython.declare(vector[cython.char])
    is_comment.resize(256)
    for byte in comments:
        is_comment[byte] = True
    at: Cursor = data
    count: cython.Py_ssize_t = 0
    for _line in range(line_count):
        at = after_blanks(at, separator)
        if at[0] == ord("\n") or is_comment[at[0]]:
            while at[0] != ord("\n"):
                at += 1
            at += 1
            continue
        row = cython.address(update_view[count, 0])
        row[0] = 1
        for field in range(width):
            if role[field] == ord("u") or role[field] == ord("v"):
                at = after_integer(at, row + 1 + (role[field] == ord("v")))
            elif role[field] == ord("t"):
                at = after_integer(at, cython.address(time_view[count]))
            elif role[field] == ord("o"):
                at = after_operation(at, row, operation_of)
            else:
                at = after_other(at, separator)
            if at == cython.NULL:
                return None
            end = at
            at = after_blanks(at, separator)
            if field + 1 == width:
                if at[0] != ord("\n"):
                    return None
            elif separator and at[0] == separator:
                at = after_blanks(at + 1, separator)
            elif separator or at == end or at[0] == ord("\n"):
                return None
        at += 1
        count += 1
    return updates[:count], times[:count] if b"t" in roles else None


def parse_ragged(data: bytes) -> object:
    """(all the integers, how many each line has), or None. A % line counts as -1."""
    if not data.endswith(b"\n"):
        return None
    values = np.empty(len(data) // 2 + 1, np.int64)
    widths = np.zeros(count_lines(data), np.int64)
    value_view: int64_t[::1] = values
    width_view: int64_t[::1] = widths
    at: Cursor = data
    count: cython.Py_ssize_t = 0
    for line in range(width_view.shape[0]):
        at = after_blanks(at, 0)
        if at[0] == ord("%"):
            width_view[line] = -1
            while at[0] != ord("\n"):
                at += 1
        while at[0] != ord("\n"):
            at = after_integer(at, cython.address(value_view[count]))
            if at == cython.NULL or (at[0] != ord("\n") and after_blanks(at, 0) == at):
                return None
            at = after_blanks(at, 0)
            count += 1
            width_view[line] += 1
        at += 1
    return values[:count], widths


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def after_blanks(at: Cursor, separator: cython.uchar) -> Cursor:
    while at[0] == ord(" ") or (at[0] == ord("\t") and separator != ord("\t")):
        at += 1
    return at


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def after_integer(at: Cursor, value: cython.pointer[int64_t]) -> Cursor:
    """NULL unless the integer is written exactly as Python would write it: 007 is not 7."""
    negative: cython.bint = at[0] == ord("-")
    start = at = at + negative
    magnitude: cython.ulonglong = 0
    while cython.cast(cython.uint, at[0] - ord("0")) < 10:
        magnitude = 10 * magnitude + (at[0] - ord("0"))
        at += 1
    if not 0 < at - start <= MOST_DIGITS or (start[0] == ord("0") and at - start + negative > 1):
        return cython.NULL
    value[0] = -cython.cast(int64_t, magnitude) if negative else cython.cast(int64_t, magnitude)
    return at


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def after_operation(at: Cursor, value: cython.pointer[int64_t], operation_of: Cursor) -> Cursor:
    value[0] = operation_of[at[0]]
    if value[0] > 1 or at[0] == ord("\n"):
        return cython.NULL
    signed_one: cython.bint = (at[0] == ord("+") or at[0] == ord("-")) and at[1] == ord("1")
    return at + 1 + signed_one


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def after_other(at: Cursor, separator: cython.uchar) -> Cursor:
    while at[0] != ord("\n") and (at[0] != separator if separator else at[0] > ord(" ")):
        if at[0] == ord('"'):
            return cython.NULL
        at += 1
    return at
