"""What a batch costs when `exact` may postpone its repair."""

from functools import partial

import numpy as np

import evermatch as em
from benchmarks import ordinary, shapes, workloads
from benchmarks.reporting import (
    Table,
    best_times,
    mean_ratio,
    ratio,
)

SMALL = 100


def summary() -> Table:
    names = workloads.usual_names() + list(ordinary.REFERENCE if workloads.has_shared() else ())
    files = [workloads.from_file(path).path for path in workloads.settings.files]
    files = files or [workloads.sequence_file(name).with_suffix(".npy") for name in names]
    ratios = np.transpose([_measure(np.load(file)) for file in files])
    ways = "a whole stream, over storing it and one solve", f"batches of {SMALL}, over one by one"
    rows = [
        [way, ratio(each.min()), mean_ratio(each), ratio(each.max())]
        for way, each in zip(ways, ratios, strict=True)
    ]
    header = [f"cost on {len(files)} streams", "lowest", "geometric mean", "highest"]
    return Table("Batches", header, rows)


def _replayed(updates: shapes.Array, algorithm: str = "exact") -> em.DynamicMatching:
    matching = em.DynamicMatching(algorithm=algorithm)
    matching.apply(updates)
    return matching


def _measure(updates: shapes.Array) -> tuple[float, float]:
    final = np.array(_replayed(updates, "naive").edges()).reshape(-1, 2)
    batch, store, solve = best_times(
        partial(_replayed, updates),
        partial(_replayed, updates, "naive"),
        partial(em.maximum_matching, final),
        rounds=2,
    )
    return batch / (store + solve), _small(updates)


def _small(updates: shapes.Array) -> float:
    """The last updates in small batches, over the same with a repair at each."""
    count = min(len(updates) // 2, 200 * SMALL)
    seconds = np.zeros(2)
    twins = [_replayed(updates[:-count]) for _ in range(2)]
    for piece in np.array_split(updates[-count:], count // SMALL + 1):
        contenders = [partial(m.apply, piece, trace=bool(i)) for i, m in enumerate(twins)]
        seconds += best_times(*contenders, rounds=1)
    return seconds[0] / seconds[1]
