"""What a batch costs when `exact` may postpone its repair."""

from functools import partial

import numpy as np

import evermatch as em
from benchmarks import ordinary, shapes, workloads
from benchmarks.replay import Stream
from benchmarks.reporting import best_times, milliseconds, print_table, ratio

SMALL = 100


def report(streams: list[Stream]) -> None:
    if workloads.has_shared():
        streams = streams + [workloads.reference(name) for name in ordinary.REFERENCE]
    rows = [_measure(stream.name, np.load(stream.path)) for stream in streams]
    header = ["stream", "one batch", "of storing and one solve", f"in {SMALL}s, of one by one"]
    print_table("Batches", header, rows)


def _replayed(updates: shapes.Array, algorithm: str = "exact") -> em.DynamicMatching:
    matching = em.DynamicMatching(algorithm=algorithm)
    matching.apply(updates)
    return matching


def _measure(name: str, updates: shapes.Array) -> list[str]:
    final = np.array(_replayed(updates, "naive").edges()).reshape(-1, 2)
    batch, store, solve = best_times(
        partial(_replayed, updates),
        partial(_replayed, updates, "naive"),
        partial(em.maximum_matching, final),
        rounds=3,
    )
    return [name, milliseconds(batch), ratio(batch / (store + solve)), ratio(_small(updates))]


def _small(updates: shapes.Array) -> float:
    """The last updates in small batches, over the same with a repair at each."""
    count = min(len(updates) // 2, 200 * SMALL)
    seconds = np.zeros(2)
    twins = [_replayed(updates[:-count]) for _ in range(2)]
    for piece in np.array_split(updates[-count:], count // SMALL + 1):
        contenders = [partial(m.apply, piece, trace=bool(i)) for i, m in enumerate(twins)]
        seconds += best_times(*contenders, rounds=1)
    return seconds[0] / seconds[1]
