"""Copy between C++ vectors and NumPy arrays, checking whatever comes from Python."""

import cython
import numpy as np
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.vector import vector


def to_array(values: cython.pointer[vector[cython.int]]) -> object:
    """A new int32 array with the content of `values`."""
    array = np.empty(values.size(), np.int32)
    if not values.empty():
        view: cython.int[::1] = array
        memcpy(cython.address(view[0]), values.data(), values.size() * cython.sizeof(cython.int))
    return array


def read_array(
    array: object, values: cython.pointer[vector[cython.int]], low: cython.int, high: cython.int
) -> cython.void:
    """Replace `values` by the flattened int32 `array`, whose entries must be in [low, high)."""
    view: cython.const[cython.int][::1] = np.ascontiguousarray(array).reshape(-1)
    values.resize(view.shape[0])
    for i in range(view.shape[0]):
        if not low <= view[i] < high:
            values.clear()
            raise IndexError(f"vertex {view[i]} is out of range")
        values[0][i] = view[i]
