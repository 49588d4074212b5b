"""Check and pack the usual kinds of weighted updates in one pass: those with integer labels.

Whatever is unusual or wrong gives None, and is left to `checking`, which has the messages.
"""

import cython
import numpy as np
from cython.cimports.cpython.float import PyFloat_AS_DOUBLE
from cython.cimports.cpython.long import PyLong_AsLongLongAndOverflow
from cython.cimports.libc.math import fabs
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libc.string import memcpy

from evermatch.runtime.updates import Packed

LIMIT = cython.declare(cython.double, 2.0**53)  # from here on, a double skips integers
UNUSUAL = cython.declare(int64_t, 1 << 53)  # as an op or a label, this or more
INT64 = cython.declare(object, np.dtype(np.int64))
FLOAT64 = cython.declare(object, np.dtype(np.float64))
INT64_SCALAR = cython.declare(object, np.int64)
FLOAT64_SCALAR = cython.declare(object, np.float64)  # a subclass of float


def pack_array(array: object) -> object:
    """Of the shape (k, 4), and of int64 or float64."""
    are_floats: cython.bint = array.dtype == FLOAT64
    if array.shape[1:] != (4,) or not (are_floats or array.dtype == INT64):
        return None
    if not array.flags.aligned:
        return None
    cells: cython.const[int64_t][:, :] = array.view(INT64) if are_floats else array
    packed = unfilled(cells.shape[0])
    rows: int64_t[:, ::1] = packed.rows
    weights: cython.double[::1] = packed.weights
    weight: cython.double
    for i in range(cells.shape[0]):
        if are_floats:
            op, u, v = as_whole(cells[i, 0]), as_whole(cells[i, 1]), as_whole(cells[i, 2])
            weight = as_float(cells[i, 3])
        else:
            op, u, v, weight = cells[i, 0], cells[i, 1], cells[i, 2], cells[i, 3]
        if not put(cython.address(rows[i, 0]), cython.address(weights[i]), op, u, v, weight):
            return None
    return packed


def pack_list(updates: list) -> object:
    """Of tuples or lists (op, u, v, w), with ints, floats, or NumPy's 64-bit ones."""
    packed = unfilled(len(updates))
    rows: int64_t[:, ::1] = packed.rows
    weights: cython.double[::1] = packed.weights
    if len(updates) != rows.shape[0]:  # another thread has run; none does in the loop
        return None
    for i in range(rows.shape[0]):
        update = updates[i]
        if type(update) is tuple and len(cython.cast(tuple, update)) == 4:
            op, u, v, weight = cython.cast(tuple, update)
        elif type(update) is list and len(cython.cast(list, update)) == 4:
            op, u, v, weight = cython.cast(list, update)
        else:
            return None
        row, stored = cython.address(rows[i, 0]), cython.address(weights[i])
        if not put(row, stored, whole_of(op), whole_of(u), whole_of(v), number_of(weight)):
            return None
    return packed


@cython.cfunc
def unfilled(count: cython.Py_ssize_t) -> object:
    return Packed(np.empty((count, 3), INT64), [], np.empty(count))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def put(
    row: cython.pointer[int64_t],
    stored: cython.p_double,
    op: int64_t,
    u: int64_t,
    v: int64_t,
    weight: cython.double,
) -> cython.bint:
    """False if the update is unusual. A removal's weight may be anything, and becomes 0."""
    weight = weight if op else 0
    row[0], row[1], row[2], stored[0] = op, u, v, weight
    return not op >> 1 and max(u, v) < UNUSUAL and fabs(weight) < LIMIT


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=True)
def whole_of(number: object) -> int64_t:
    if type(number) is not int and type(number) is not INT64_SCALAR:
        return UNUSUAL
    overflow: cython.int = 0
    whole = PyLong_AsLongLongAndOverflow(number, cython.address(overflow))
    return UNUSUAL if overflow else whole


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=True)
def number_of(number: object) -> cython.double:
    if type(number) is float or type(number) is FLOAT64_SCALAR:
        return PyFloat_AS_DOUBLE(number)
    return whole_of(number)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def as_float(bits: int64_t) -> cython.double:
    number: cython.double = 0
    memcpy(cython.address(number), cython.address(bits), cython.sizeof(cython.double))
    return number


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def as_whole(bits: int64_t) -> int64_t:
    """The integer that the float with these bits equals, or else UNUSUAL."""
    number = as_float(bits)
    if fabs(number) < LIMIT and cython.cast(int64_t, number) == number:
        return cython.cast(int64_t, number)
    return UNUSUAL
