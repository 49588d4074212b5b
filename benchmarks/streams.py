"""evermatch against chszlablib, which wraps the DynMatch C++ code, on whole streams."""

import numpy as np

from benchmarks import workloads
from benchmarks.replay import Outcome, race
from benchmarks.reporting import Table, duration, mean_ratio, ratio

OURS = [("exact", "apply"), ("exact", "calls")]
PEERS = [("peer:blossom", "calls"), ("peer:naive", "calls")]
AT_SCALE = ("exact", "naive", "bgs-2level", "bgs", "solomon", "neiman-solomon", "lookahead")
AT_SCALE += ("random-walk",)


def against_peer() -> Table:
    """A peer that is stopped counts with the cap as its time, so that gain is a lower bound."""
    cap, rows, gains, stopped = workloads.settings.cap, [], [], []
    for stream in workloads.chosen_streams():
        batch, calls, blossom, naive = race(stream, OURS + PEERS, cap).values()
        cases = [(peer, ours) for peer in (blossom, naive) for ours in (batch, calls)]
        gains.append([(peer.seconds if peer else cap) / ours.seconds for peer, ours in cases])
        stopped.append([not peer for peer, _ in cases])
        rows.append(
            [
                stream.name,
                *(duration(run.seconds) for run in (batch, calls)),
                *(
                    "over " * x + ratio(gain)
                    for x, gain in zip(stopped[-1], gains[-1], strict=True)
                ),
                f"{batch.size:,}",
                *(f"{batch.size - peer.size:,}" if peer else "" for peer in (blossom, naive)),
                " / ".join(_megabytes(run) for run in (batch, naive)),
            ]
        )
    means = zip(np.any(stopped, axis=0).tolist(), np.transpose(gains), strict=True)
    rows.append(["geometric mean", "", "", *("over " * x + mean_ratio(each) for x, each in means)])
    header = ["stream", "`apply`", "calls", "gain on `blossom`", "by calls", "gain on `naive`"]
    header += ["by calls", "pairs", "`blossom` lacks", "`naive` lacks", "MB, ours / `naive`"]
    return Table(f"exact against the peer, which is stopped after {cap:g} s", header, rows)


def _megabytes(run: Outcome | None) -> str:
    return f"{run.memory / 1e6:.1f}" if run else "-"


def scale() -> Table:
    streams = [workloads.reference(name) for name in ("skewed-1m", "skewed-10m")]
    counts = [len(np.load(stream.path, "r")) for stream in streams]
    rows = []
    for entry in ((name, "apply") for name in AT_SCALE):
        runs = [race(stream, [entry], workloads.settings.cap, 1)[entry] for stream in streams]
        each = [run.seconds / count for run, count in zip(runs, counts, strict=True)]
        rows.append(
            [
                f"`{entry[0]}`",
                *map(duration, each),
                ratio(each[1] / each[0]),
                *(f"{run.memory / 1e6:.0f}" for run in runs),
                f"{runs[1].memory / runs[1].edges:.0f}",
            ]
        )
    header = ["algorithm", "update, 1m", "update, 10m", "ratio", "MB, 1m", "MB, 10m"]
    return Table("skewed-1m and skewed-10m", [*header, "bytes an edge"], rows)
