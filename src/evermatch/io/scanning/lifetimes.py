"""Follow numbered edges through their events."""

import cython
import numpy as np
from cython.cimports.libc.stdint import int64_t

NEVER = cython.declare(int64_t, -1)


def expiries(
    edges: cython.const[int64_t][::1],
    adds: cython.const[cython.uchar][::1],
    due: cython.const[int64_t][::1],
    carried: cython.Py_ssize_t,
) -> tuple:
    """Merge events with the expiries of their edges. Event i lapses just before event `due[i]`.

    The first `carried` events have been played already. Returns the order of play, in which ~i
    is the expiry of event i; and the events that still hold their edge alive, oldest first.
    """
    size: cython.Py_ssize_t = edges.shape[0]
    if adds.shape[0] != size or due.shape[0] != size:
        raise ValueError("each event needs an edge, an operation and a deadline")
    for i in range(size):
        if not 0 <= edges[i] < size:
            raise ValueError("the edges must be numbered from 0")
    holders, order = np.full(size, NEVER, np.int64), np.empty(2 * size, np.int64)
    holder: int64_t[::1] = holders
    order_view: int64_t[::1] = order
    count: cython.Py_ssize_t = 0
    oldest: cython.Py_ssize_t = 0
    for i in range(size):
        while oldest < i and due[oldest] <= i:
            if holder[edges[oldest]] == oldest:
                holder[edges[oldest]] = NEVER
                order_view[count] = ~oldest
                count += 1
            oldest += 1
        holder[edges[i]] = i if adds[i] else NEVER
        if i >= carried:
            order_view[count] = i
            count += 1
    return order[:count], np.sort(holders[holders != NEVER])


def leaves_other_direction(
    edges: cython.const[int64_t][::1],
    directions: cython.const[cython.uchar][::1],
    adds: cython.const[cython.uchar][::1],
    alive: cython.uchar[::1],
) -> object:
    """Which events remove an arc whose reverse lives on. `alive` has a bit per direction."""
    size: cython.Py_ssize_t = edges.shape[0]
    if adds.shape[0] != size or directions.shape[0] != size:
        raise ValueError("each event needs an edge, a direction and an operation")
    result = np.zeros(size, np.uint8)
    leaves: cython.uchar[::1] = result
    for i in range(size):
        if not 0 <= edges[i] < alive.shape[0]:
            raise ValueError("an edge has no state")
        bit: cython.uchar = 2 if directions[i] else 1
        if adds[i]:
            alive[edges[i]] |= bit
        else:
            alive[edges[i]] &= ~bit
            leaves[i] = alive[edges[i]] != 0
    return result.view(np.bool_)
