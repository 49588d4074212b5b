"""The fast path for JSON Lines whose records are all spelt alike."""

import cython
import numpy as np
from cython.cimports.evermatch.io.scanning.spans import Bytes
from cython.cimports.libc.string import memcmp
from cython.cimports.libcpp.vector import vector

from evermatch.io.scanning.integers import count_lines

LONGEST_NUMBER = cython.declare(cython.int, 18)


def match_records(data: bytes, between: list) -> object:
    """The spans of the values, as (lines, values, 2); or None unless every line fits.

    `between` holds the bytes before the first value, between each two, and after the last, line
    feed included. A value after a quote is a string without escapes; another is a short number.
    """
    if not data.endswith(b"\n") or len(data) >= 2**31 or not between:
        return None
    fixed, lengths = cython.declare(vector[Bytes]), cython.declare(vector[cython.int])
    for part in between:
        fixed.push_back(cython.cast(bytes, part))
        lengths.push_back(len(part))
    spans = np.empty((count_lines(data), fixed.size() - 1, 2), np.int32)
    view: cython.int[:, :, ::1] = spans
    text: Bytes = data
    size: cython.int = len(data)
    at: cython.int = 0
    for line in range(view.shape[0]):
        for field in range(view.shape[1] + 1):
            if lengths[field] > size - at or memcmp(text + at, fixed[field], lengths[field]):
                return None
            at += lengths[field]
            if field == view.shape[1]:
                break
            if not lengths[field] or at == size:
                return None
            view[line, field, 0] = start = at
            if text[at - 1] == ord('"'):
                while text[at] >= ord(" ") and text[at] not in b'"\\':
                    at += 1
            else:
                while text[at] in b"0123456789.-":
                    at += 1
                is_padded: cython.bint = text[start] == ord("0") and text[start + 1] != ord(".")
                if not 0 < at - start <= LONGEST_NUMBER or (is_padded and at - start > 1):
                    return None
            view[line, field, 1] = at
    return spans
