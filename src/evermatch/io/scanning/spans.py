"""Move between spans of a buffer and Python's texts."""

import cython
import numpy as np
from cython.cimports.cpython.unicode import PyUnicode_DecodeUTF8
from cython.cimports.libc.string import memcpy


def checked(
    buffer: cython.const[cython.uchar][::1], spans: cython.const[cython.int][:, :]
) -> Bytes:
    """The start of the buffer, once it is sure that no span leaves it."""
    if spans.shape[1] != 2:
        raise ValueError("a span is a start and an end")
    for i in range(spans.shape[0]):
        if not 0 <= spans[i, 0] <= spans[i, 1] <= buffer.shape[0]:
            raise ValueError("a span lies outside its buffer")
    return cython.address(buffer[0]) if buffer.shape[0] else cython.cast(Bytes, b"")


def decode(buffer: object, spans: cython.const[cython.int][:, :]) -> list:
    text = cython.cast(cython.p_const_char, checked(buffer, spans))
    return [
        PyUnicode_DecodeUTF8(text + spans[i, 0], spans[i, 1] - spans[i, 0], cython.NULL)
        for i in range(spans.shape[0])
    ]


def as_lines(buffer: object, spans: cython.const[cython.int][:, :], joint: cython.uchar) -> bytes:
    """Each span on a line of its own, with `joint` for the line feeds inside it."""
    text = checked(buffer, spans)
    size: cython.Py_ssize_t = 0
    for i in range(spans.shape[0]):
        size += spans[i, 1] - spans[i, 0] + 1
    lines = np.empty(size, np.uint8)
    out: cython.uchar[::1] = lines
    at: cython.Py_ssize_t = 0
    for i in range(spans.shape[0]):
        length = spans[i, 1] - spans[i, 0]
        memcpy(cython.address(out[at]), text + spans[i, 0], length)
        for j in range(at, at + length):
            if out[j] == ord("\n"):
                out[j] = joint
        out[at + length] = ord("\n")
        at += length + 1
    return lines.tobytes()


def equal(buffer: object, spans: cython.const[cython.int][:, :], words: list) -> object:
    """Which spans hold one of the `words`, taking no account of ASCII capitals. They have none."""
    text = checked(buffer, spans)
    found = np.zeros(spans.shape[0], np.uint8)
    is_equal: cython.uchar[::1] = found
    word: bytes
    for word in words:
        letters: Bytes = word
        length: cython.Py_ssize_t = len(word)
        for i in range(spans.shape[0]):
            if spans[i, 1] - spans[i, 0] == length:
                cell: Bytes = text + spans[i, 0]
                j: cython.Py_ssize_t = 0
                while j < length and cell[j] + 32 * (ord("A") <= cell[j] <= ord("Z")) == letters[j]:
                    j += 1
                is_equal[i] |= j == length
    return found.view(np.bool_)
