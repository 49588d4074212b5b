"""Connected components, by a union-find structure that is the checkers' own."""

import cython
import numpy as np


def connected(count: cython.int, edges: object) -> object:
    """Per vertex, the lowest vertex of its component. `edges` is an (m, 2) int32 array."""
    ends: cython.const[cython.int][::1] = np.ascontiguousarray(edges).reshape(-1)
    leaders = np.arange(count, dtype=np.int32)
    leader: cython.int[::1] = leaders
    for i in range(ends.shape[0] // 2):
        u: cython.int = ends[2 * i]
        v: cython.int = ends[2 * i + 1]
        if not (0 <= u < count and 0 <= v < count):
            raise IndexError(f"the edge ({u}, {v}) is out of range")
        first = find(cython.address(leader[0]), u)
        second = find(cython.address(leader[0]), v)
        leader[max(first, second)] = min(first, second)
    for v in range(count):
        leader[v] = leader[leader[v]]
    return leaders


@cython.cfunc
@cython.exceptval(check=False)
def find(leader: cython.p_int, v: cython.int) -> cython.int:
    while leader[v] != v:
        leader[v] = leader[leader[v]]
        v = leader[v]
    return v
