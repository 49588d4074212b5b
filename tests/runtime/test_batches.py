import _thread
import itertools
import threading

import numpy as np
import pytest
from support import churn

import evermatch as em

MESSY = [(1, 1, 2), (1, 2, 1), (1, 3, 3), (0, 8, 9), (1, 2, 4), (0, 7, 7), (0, 1, 2), (0, 1, 2)]
SHAPES = {
    "list": list,
    "lists": lambda updates: [list(update) for update in updates],
    "iterator": iter,
    "int64": np.array,
    "uint8": lambda updates: np.array(updates, np.uint8),
    "strided": lambda updates: np.asfortranarray(updates),
    "big-endian": lambda updates: np.array(updates, ">i8"),
    "objects": lambda updates: np.array(updates, object),
    "rows": lambda updates: list(np.array(updates)),
}


@pytest.mark.parametrize("algorithm", ["exact", "lookahead"])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_of_batch_gives_the_same_report(shape, algorithm):
    m = em.DynamicMatching(algorithm=algorithm)
    report = m.apply(SHAPES[shape](MESSY), trace=True)
    assert (report.applied, report.loops, report.duplicates, report.absent) == (3, 2, 1, 2)
    assert report.sizes.tolist() == [1] * 8
    assert (m.nodes(), m.pairs()) == ([1, 2, 3, 4], [(2, 4)])


@pytest.mark.parametrize("empty", [[], (), iter([]), np.empty((0, 3), int), np.array([])])
def test_an_empty_batch(empty):
    assert em.DynamicMatching().apply(empty) == em.Report(0, 0, 0, 0)


@pytest.mark.parametrize(
    "malformed",
    [
        [(1, 1, 2), (2, 3, 4)],
        [(1, 1, 2), ("add", 3, 4)],
        [(1, 1, 2), (1.5, 3, 4)],
        [(1, 1, 2), (3, 4)],
        [(1, 1, 2), 5],
        [(1, 1, 2), (np.ones(2, int), 3, 4)],
        np.array([[1, 1, 2], [-1, 3, 4]]),
        np.array([[1.0, 1, 2]]),
        np.array([[1, 2]]),
        np.array([1, 1, 2]),
        "graph.txt",
        None,
    ],
    ids=repr,
)
def test_a_malformed_batch_is_refused_whole(malformed):
    m = em.DynamicMatching()
    for method in (m.apply, m.replay):
        with pytest.raises(em.InputError):
            method(malformed)
    assert m.number_of_nodes() == 0


@pytest.mark.parametrize("algorithm", ["exact", "lookahead"])
@pytest.mark.parametrize("ending", [lambda: 1 / 0, lambda: (7, 1, 2), lambda: (1, None, 2)])
def test_a_lazy_batch_that_fails_keeps_its_prefix_and_says_so(ending, algorithm):
    def updates():
        yield from ((1, i, i + 1) for i in range(123))
        yield ending()

    m = em.DynamicMatching(algorithm=algorithm)
    with pytest.raises(em.EvermatchError, match="the 123 updates before it were applied"):
        m.apply(updates())
    assert m.number_of_edges() == 123
    m.verify()


def test_a_lazy_batch_may_query_the_matching():
    m = em.DynamicMatching()
    m.apply((1, 2 * m.size, 2 * m.size + 1) for _ in range(5))
    assert m.size == 5


def test_trace_replay_and_single_calls_agree():
    updates = list(churn(0, 50, 70, 500))
    traced = em.DynamicMatching().apply(np.array(updates), trace=True).sizes.tolist()
    replayed, single = em.DynamicMatching(), em.DynamicMatching()
    for size, update, seen in zip(traced, updates, replayed.replay(updates), strict=True):
        (single.add_edge if update[0] else single.remove_edge)(*update[1:])
        assert (seen, replayed.size, single.pairs()) == (update, size, replayed.pairs())


def test_replay_is_lazy():
    m = em.DynamicMatching()
    list(itertools.islice(m.replay((1, i, -i) for i in itertools.count(1)), 7))
    assert m.size == 7


@pytest.mark.parametrize("shape", [np.array, list])
def test_ctrl_c_stops_a_long_batch_and_leaves_a_valid_object(shape):
    m = em.DynamicMatching(((i, i + 1) for i in range(100_000)), algorithm="recompute")
    updates = shape([(1, -i, -i - 1) for i in range(1, 100_000)])  # minutes of work
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.3, _thread.interrupt_main).start()
        m.apply(updates)
    assert m.number_of_edges() < 199_999
    m.verify()
    assert m.add_edge("still", "works")
