"""Pairs that a table rates more than once. Outside a log, a removal says "never an edge"."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evermatch.io.events import ROWS_PER_CHUNK, Content, Events
from evermatch.io.scanning.interning import Interner
from evermatch.io.source import Source
from evermatch.io.timeline import edge_numbers, joined
from evermatch.layout.model import REPEATS, Request
from evermatch.runtime.updates import ADD, REMOVE, Packed

COMBINATIONS = {"sum": np.add, "mean": np.add, "min": np.minimum, "max": np.maximum}


class Runs(NamedTuple):
    """The rows in an order that keeps those of a pair together, and where each pair starts."""

    order: NDArray[np.intp]
    starts: NDArray[np.intp]

    def reduced(self, how: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        return how.reduceat(values[self.order], self.starts)

    @property
    def ends(self) -> NDArray[np.intp]:
        return np.append(self.starts[1:], len(self.order))


def runs_of(updates: Packed, ordered: bool, is_log: bool = False) -> Runs | None:
    """None if no pair comes twice. In a log, a removal ends a run."""
    ops, u, v = updates.rows.T
    first, second = (u, v) if ordered else (np.minimum(u, v), np.maximum(u, v))
    keys = (first << 32) + second  # equal pairs get equal keys, and others seldom do
    if not (keys[1:] > keys[:-1]).all():
        keys.sort()
    if (keys[1:] != keys[:-1]).all():
        return None
    pairs = edge_numbers(Interner(), updates, ordered)
    order = np.argsort(pairs, kind="stable")
    is_new = np.diff(pairs[order]) != 0
    if is_log:
        removes = ops[order] == REMOVE
        is_new |= removes[1:] | removes[:-1]
    return Runs(order, np.flatnonzero(np.append(True, is_new)))


def merged(updates: Packed, runs: Runs | None, how: str) -> Packed:
    """A row for each run, in the place of its last. Unless the last counts, one never wins."""
    if runs is None:
        return updates
    lasts = runs.order[runs.ends - 1]
    result, weights = updates[lasts], updates.weights
    if how != "last" and weights is not None:
        if int(np.abs(weights).max()) * len(weights) >= 2**63:  # a sum must not wrap round
            weights = weights.astype(np.float64)
        combined = runs.reduced(COMBINATIONS[how], weights)
        result = replace(
            result, weights=combined / (runs.ends - runs.starts) if how == "mean" else combined
        )
        result.rows[runs.reduced(np.logical_or, updates.rows[:, 0] == REMOVE), 0] = REMOVE
    return result[np.argsort(lasts)]


def refuse_disagreement(source: Source, updates: Packed, runs: Runs | None, doubt: str) -> None:
    if runs is None or updates.weights is None:
        return
    weights = np.where(updates.rows[:, 0] == REMOVE, np.inf, updates.weights)
    differ = runs.reduced(np.minimum, weights) != runs.reduced(np.maximum, weights)
    if differ.any():
        run = differ.argmax()
        rows = updates[runs.order[runs.starts[run] : runs.ends[run]]].tolist()
        given = " and ".join(dict.fromkeys(str(w) if op else "never" for op, _, _, w in rows))
        raise _two_ratings(source, doubt, rows[0], given)


def _two_ratings(source: Source, doubt: str, row: tuple[Any, ...], given: str) -> Exception:
    flags = ", ".join(f"(--repeats {how})" for how in REPEATS)
    sides = "; or for two sides (--bipartite)" * ("symmetric" in doubt)
    pair = f"{row[1]!r:.60} and {row[2]!r:.60}"
    return source.error(f"{doubt}: {pair} have {given:.80}; say what counts: {flags}{sides}")


def without_zeros(events: Events, request: Request) -> Events:
    """For rows of a dense adjacency matrix. Zeros stay if they are weights or may be merged."""
    updates = events.updates
    ops, u, v = updates.rows.T
    stays = (updates.weights != 0) | (ops == REMOVE)
    return Events(updates[stays | (u != v) if request.zero_is_edge or request.repeats else stays])


def _are_mirrored(updates: Packed) -> bool:
    """A quick proof of symmetry, for rows and columns in one order. False proves nothing."""
    _, u, v = updates.rows.T
    above, below = np.flatnonzero(u < v), np.flatnonzero(u > v)
    if len(above) != len(below):
        return False
    places = (v[above] - v[above[:1]]).astype(np.uint16)  # which NumPy sorts in linear time
    upper, lower = updates[above[np.argsort(places, kind="stable")]], updates[below]
    are_alike = np.array_equal(np.asarray(upper.weights), np.asarray(lower.weights))
    return are_alike and np.array_equal(upper.rows, lower.rows[:, [0, 2, 1]])


def _of_dense_matrix(source: Source, updates: Packed, request: Request) -> Packed:
    """It must be symmetric or a triangle, unless --repeats says how to join its two halves."""
    ops, u, v = updates.rows.T
    says = (updates.weights != 0) & (ops == ADD)
    for half, other in ((u < v, u > v), (u > v, u < v)):
        if not (says & half).any() and (says & other).any() and len(np.unique(ops[half])) < 2:
            updates = updates[~half]
            break
    else:
        if request.repeats:
            updates = merged(updates, runs_of(updates, ordered=False), request.repeats)
        elif not _are_mirrored(updates):
            runs = runs_of(updates, ordered=False)
            doubt = "the matrix is not symmetric"
            refuse_disagreement(source, updates, runs, doubt)
            alone = runs.order[runs.starts[runs.ends - runs.starts == 1]] if runs else slice(None)
            if len(lone := updates[alone][(says & (u != v))[alone]]):
                row = lone[:1].tolist()[0]
                raise _two_ratings(source, doubt, row, f"{row[3]} in one direction only")
    if request.zero_is_edge:
        has_zeros = ((updates.weights == 0) & (updates.rows[:, 0] == ADD)).any()
        if has_zeros and "0" not in request.values:
            source.note("a 0 is a pair that costs nothing; if it is no pair, pass --values 0=never")
        return updates
    return updates[np.asarray(updates.weights != 0)]


def settled(
    source: Source, content: Content, request: Request, chunks: Callable[[], Iterator[Packed]]
) -> Iterator[Packed]:
    """The weighted updates. They are held in memory only if one row may bear on another."""
    ordered = request.bipartite or content.bipartite or content.directed
    is_log = request.wants_time or bool(content.table and content.table.layout.kind == "events")
    is_mutual = not ordered and (content.is_mutual or content.layout.kind == "matrix")
    done = 0
    if not (request.repeats or is_mutual or content.is_sparse):
        for chunk in chunks():
            if not is_log and (chunk.rows[:, 0] == REMOVE).any():
                break
            done += len(chunk)
            yield chunk
        else:
            return
    if not (parts := list(chunks())):
        return
    updates = joined(parts)
    del parts
    if is_mutual and not (content.is_sparse or content.is_mutual):
        updates = _of_dense_matrix(source, updates, request)
    elif request.repeats:
        updates = merged(updates, runs_of(updates, ordered, is_log), request.repeats)
    elif content.is_sparse or is_mutual:
        runs = runs_of(updates, ordered)
        if content.is_sparse and runs and (again := runs if ordered else runs_of(updates, True)):
            source.note("repeated entries were added up; see --repeats")
            updates = merged(updates, again, "sum")
            runs = runs_of(updates, ordered)
        refuse_disagreement(source, updates, runs, "the weights are not symmetric")
    if not is_log:
        keep = _have_an_effect(updates, ordered)[done:]
        updates = updates[done:] if keep.all() else updates[done:][keep]
    for start in range(0, len(updates), ROWS_PER_CHUNK):
        yield updates[start : start + ROWS_PER_CHUNK]


def _have_an_effect(updates: Packed, ordered: bool) -> NDArray[np.bool_]:
    """The insertions, and the removals that follow an insertion of their pair."""
    keep = np.asarray(updates.rows[:, 0] == ADD)
    if not keep.all() and (runs := runs_of(updates, ordered)):
        follows = np.append(False, keep[runs.order[:-1]])
        follows[runs.starts] = False
        keep[runs.order[follows]] = True
    return keep
