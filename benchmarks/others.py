"""The algorithms other than `exact`: against their peers, and against their own claims."""

import sys
from functools import partial
from statistics import geometric_mean

import numpy as np
from numpy.typing import NDArray

import evermatch as em
from benchmarks import workloads
from benchmarks.replay import call_by_call, race
from benchmarks.reporting import (
    Table,
    best_times,
    duration,
    ratio,
)
from evermatch.algorithms.description import parse_options
from evermatch.runtime import feeding

PEERS = {
    "blossom:safe=false": "blossom",
    "naive": "naive",
    "bgs-2level": "baswana_gupta_sen",
    "neiman-solomon": "neiman_solomon",
    "random-walk": "random_walk",
}
MOST_SECONDS = 6.0
"""For a replay by the peer. Only its `blossom` comes near it, and takes minutes on some streams."""
NODES = 256_000


def against_peers() -> Table:
    streams, cap, rows = workloads.chosen_streams(), min(workloads.settings.cap, MOST_SECONDS), []
    for ours, theirs in PEERS.items():
        gains, larger = [], []
        for stream in streams:
            (peer,) = race(stream, [(f"peer:{theirs}", "calls")], cap, rounds=1).values()
            if peer:
                updates, sizes = np.load(stream.path), []
                modes = (
                    partial(replay, given, ours, sizes) for given in (updates, updates.tolist())
                )
                gains.append([peer.seconds / seconds for seconds in best_times(*modes, rounds=2)])
                larger.append(sizes[0] / max(peer.size, 1) - 1)
        cells = [""] * 4
        if gains:
            batch, calls = zip(*gains, strict=True)
            cells = [*map(ratio, (geometric_mean(batch), min(batch), geometric_mean(calls)))]
            cells.append(f"{min(larger):+.1%} to {max(larger):+.1%}")
        rows.append([f"`{ours}`", f"`{theirs}`", len(gains), *cells])
    header = ["ours", "peer", "streams", "`apply` gain", "lowest", "by calls", "more pairs"]
    return Table(
        f"Geometric means over the streams that the peer finishes in {cap:g} s", header, rows
    )


def replay(updates: NDArray[np.int64] | list[list[int]], contender: str, sizes: list[int]) -> None:
    """A list goes call by call. The final size is appended to `sizes`."""
    name, *options = contender.split(":")
    m = em.DynamicMatching(algorithm=name, **parse_options(options))
    if isinstance(updates, list):
        call_by_call(m.add_edge, m.remove_edge, updates)
    else:
        m.apply(updates, trace=True)
    sizes.append(m.size)


def longest_update(updates: NDArray[np.int64], algorithm: str, nodes: int) -> float:
    """In seconds. Each update's best of three counts, which leaves out the machine's own pauses."""
    passes = []
    for _ in range(3):
        m = em.DynamicMatching(algorithm=algorithm)
        m.reserve(nodes)
        passes.append(feeding.latencies(m, updates))
    return np.min(passes, axis=0).max() / 1e9


def pauses() -> Table:
    stream = max(workloads.chosen_streams(), key=lambda stream: stream.path.stat().st_size)
    updates = np.load(stream.path)
    rooms = (0, int(updates.max()) + 1)
    rows = [
        [name, *(duration(longest_update(updates, name, room)) for room in rooms)]
        for name in ("naive", "neiman-solomon")
    ]
    header = ["algorithm", "plain", "after reserve"]
    return Table(f"The longest update on {stream.name}", header, rows)


def join_to_hub(labels: list[int], leaves: list[int]) -> None:
    m = em.DynamicMatching(algorithm="naive")
    m.add_nodes_from(labels)
    m.apply([(em.ADD, "hub", leaf) for leaf in leaves])


def chosen_ids() -> Table:
    rng, count = np.random.default_rng(0), NODES // 4
    ids = np.arange(NODES)
    golden = np.argsort(ids * 2654435769 % 2**32)[:count].tolist()
    drawn = rng.integers(2**40, 2**60, count).tolist()
    steps = range(1, count + 1)
    cases = {
        "neighbours with the least id * 2654435769 % 2**32": [
            (ids.tolist(), leaves) for leaves in (golden, rng.permutation(ids)[:count].tolist())
        ],
        "labels that are multiples of 2**32": [([], [k << 32 for k in steps]), ([], drawn)],
        "labels with one Python hash": [
            ([], [k * sys.hash_info.modulus for k in steps]),
            ([], [label << 20 for label in drawn]),
        ],
    }
    rows = []
    for name, pair in cases.items():
        times = best_times(*(partial(join_to_hub, *case) for case in pair), rounds=3)
        rows.append([name, *map(duration, times), ratio(times[0] / times[1])])
    return Table(f"Joining {count:,} nodes to a hub", ["ids", "chosen", "random", "ratio"], rows)
