"""What counts as an update, an edge or a weight. The rest is refused before anything changes."""

import sys
from itertools import islice
from numbers import Real

import cython
import numpy as np
from cython.cimports.cpython.long import PyLong_AsLongLongAndOverflow
from cython.cimports.evermatch.graph.labels import check_label
from cython.cimports.libc.math import fabs

from evermatch.errors import InputError, LabelError

LIMIT = cython.declare(cython.double, 2.0**53)  # from here on, a double skips integers
ADD = cython.declare(object, 1)
REMOVE = cython.declare(object, 0)
WHOLE_TYPES = cython.declare(object, (int, np.integer, np.bool_))
USUAL_SCALARS = cython.declare(tuple, (np.float64, np.int64, np.float32, np.int32))


def checked_number(number: object, noun: str) -> cython.double:
    """The number as a double, which is exact for an integer. `noun` names it in a message."""
    kind = type(number)
    if kind is not float and kind is not int and not is_real(number):
        raise InputError(f"a {noun} must be a number, not {number!r:.80}")
    value: cython.double
    try:
        value = number
    except (OverflowError, ValueError):  # a huge integer, or Decimal's signalling NaN
        value = LIMIT
    if not fabs(value) < LIMIT:
        shown = "a larger integer" if kind is int and value == LIMIT else f"{number!r:.80}"
        raise InputError(f"a {noun} must be finite and within ±2**53 (9e15), not {shown}")
    return value


@cython.cfunc
def is_real(number: object) -> cython.bint:
    for kind in USUAL_SCALARS:  # since a test for `Real` takes as long as ten updates
        if type(number) is kind:
            return True
    decimal = getattr(sys.modules.get("decimal"), "Decimal", ())
    return isinstance(number, (Real, np.bool_, decimal)) and not isinstance(number, np.timedelta64)


def checked_weights(weights: object, noun: str) -> object:
    """A float64 array of a column or a list of weights. `noun` is what each one belongs to."""
    if isinstance(weights, np.ndarray) and weights.dtype.kind in "biuf":
        with np.errstate(over="ignore"):
            values = np.ascontiguousarray(weights, np.float64)
        if not -LIMIT < values.min(initial=0) <= values.max(initial=0) < LIMIT:
            wrong = np.flatnonzero(~(np.abs(values) < LIMIT))
            checked_weight(weights[wrong[0]].item(), noun, wrong[0])
        return values
    return np.array([checked_weight(w, noun, i) for i, w in enumerate(weights)], np.float64)


@cython.cfunc
@cython.exceptval(-1, check=True)
def checked_weight(weight: object, noun: str, index: cython.Py_ssize_t) -> cython.double:
    try:
        return checked_number(weight, "weight")
    except InputError as error:
        raise InputError(f"{noun} {index}: {error}") from None


@cython.ccall
def checked_update(update: object, index: cython.Py_ssize_t, weighted: cython.bint) -> tuple:
    """The update as a tuple (op, u, v) or (op, u, v, w), or an error that says what is wrong.

    With weights, a removal may have either shape, and its w is not looked at.
    """
    if type(update) is tuple and is_plain(update, weighted):
        return update
    try:
        fields = update if type(update) is tuple else tuple(islice(update, 5))
    except TypeError:
        fields = ()
    if not 3 <= len(fields) <= 3 + weighted:
        shape = "(op, u, v, w)" if weighted else "(op, u, v)"
        raise InputError(f"update {index} is not {shape}: {update!r:.80}")
    op = fields[0]
    if not (isinstance(op, WHOLE_TYPES)) or not (op == 0 or op == 1):
        raise InputError(f"update {index} has the op {op!r:.80}; use 1 (ADD) or 0 (REMOVE)")
    try:
        check_label(fields[1])
        check_label(fields[2])
    except LabelError as error:
        raise LabelError(f"update {index}: {error}") from None
    if weighted and op:
        if len(fields) == 3:
            raise InputError(f"update {index} adds an edge, but has no weight: {update!r:.80}")
        checked_weight(fields[3], "update", index)
    return fields


@cython.cfunc
@cython.inline
def is_plain(update: tuple, weighted: cython.bint) -> cython.bint:
    """Whether it is valid, and made of the built-in types that take no call to check."""
    if len(update) != 3 + weighted or (update[0] is not ADD and update[0] is not REMOVE):
        return False
    if not (is_plain_label(update[1]) and is_plain_label(update[2])):
        return False
    if weighted and type(update[3]) is int:
        overflow: cython.int = 0
        weight = PyLong_AsLongLongAndOverflow(update[3], cython.address(overflow))
        return not overflow and fabs(weight) < LIMIT
    return not weighted or (type(update[3]) is float and fabs(update[3]) < LIMIT)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_plain_label(label: object) -> cython.bint:
    return type(label) is int or type(label) is str


def checked_updates(updates: object, weighted: cython.bint) -> list:
    checked = list(updates)
    for index in range(len(checked)):
        checked[index] = checked_update(checked[index], index, weighted)
    return checked


def checked_labels(pairs: object, noun: str) -> list:
    """The pairs as tuples of two valid labels. `noun` names one of them in a message."""
    checked = []
    for pair in pairs:
        try:
            u, v = () if isinstance(pair, (str, bytes)) else pair
        except (TypeError, ValueError):
            raise InputError(f"{noun} {len(checked)} is not (u, v): {pair!r:.80}") from None
        check_label(u)
        check_label(v)
        checked.append(pair if type(pair) is tuple else (u, v))
    return checked
