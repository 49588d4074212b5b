"""Rule out most edges by a table that is small enough for the processor's cache."""

import cython
import numpy as np
from cython.cimports.evermatch.algorithms.static.decomposition import BARRIER, CORE
from cython.cimports.evermatch.graph.intrinsics import prefetch

AHEAD = cython.declare(cython.Py_ssize_t, 16)


def marks_of(groups: object) -> object:
    """A byte per vertex: 0 in the barrier, 1 in the core, and else 2."""
    return (groups != BARRIER) * np.uint8(2) - (groups == CORE)


def screen(
    us: cython.const[cython.int][::1],
    vs: cython.const[cython.int][::1],
    marks: cython.const[cython.uchar][::1],
) -> tuple:
    """The edges that may violate the certificate, and those outside the core; each (2, k)."""
    count = us.shape[0]
    if vs.shape[0] != count:
        raise ValueError("the two columns need one length")
    results = np.empty((2, 2, count), np.int32)
    out: cython.int[:, :, ::1] = results
    suspects: cython.Py_ssize_t = 0
    outside: cython.Py_ssize_t = 0
    with cython.nogil:
        for i in range(count):
            if i + AHEAD < count:
                prefetch(cython.address(marks[0]) + us[i + AHEAD])
                prefetch(cython.address(marks[0]) + vs[i + AHEAD])
            u, v = us[i], vs[i]
            if not (0 <= u < marks.shape[0] and 0 <= v < marks.shape[0]):
                with cython.gil:
                    raise IndexError("a vertex is out of range")
            if marks[u] + marks[v] > 2:
                out[0, 0, suspects], out[0, 1, suspects] = u, v
                suspects += 1
            if marks[u] & marks[v] != 1:
                out[1, 0, outside], out[1, 1, outside] = u, v
                outside += 1
    return results[0, :, :suspects], results[1, :, :outside]
