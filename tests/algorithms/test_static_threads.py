"""A static solve lets other threads run, and Ctrl-C stop it."""

import signal
import sys
import threading

import numpy as np
import pytest

from evermatch.algorithms.static.solvers import solve

NODES = 400_000
ALGORITHMS = ["auto", "edmonds", "hopcroft-karp", "micali-vazirani"]


@pytest.fixture(scope="module")
def edges():
    ends = np.random.default_rng(0).integers(0, NODES // 2, (600_000, 2), np.int32)
    return ends + np.array([0, NODES // 2], np.int32)


@pytest.fixture
def no_forced_switch():
    """Another thread then runs only where this one lets go of the GIL by itself."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    yield
    sys.setswitchinterval(interval)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_ctrl_c_from_another_thread_stops_the_solve(edges, algorithm, no_forced_switch):
    go, results = threading.Event(), []
    thread = threading.Thread(target=lambda: (go.wait(), signal.raise_signal(signal.SIGINT)))
    thread.start()
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            go.set()
            # extend() stores the result before Python looks at signals, so a late one would show.
            results.extend(map(solve, [NODES], [edges], [algorithm]))
            thread.join()
    finally:
        signal.signal(signal.SIGINT, handler)
    thread.join()
    assert not results


def test_solves_side_by_side_agree(edges):
    part, sizes = edges[:200_000], []

    def run(algorithm):
        sizes.append((solve(NODES, part, algorithm)[0] >= 0).sum())

    threads = [threading.Thread(target=run, args=[algorithm]) for algorithm in ALGORITHMS]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(sizes) == len(ALGORITHMS) and len(set(sizes)) == 1
