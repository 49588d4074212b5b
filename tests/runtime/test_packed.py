"""Chunks whose labels are coded behave as the updates that they stand for."""

import dataclasses

import numpy as np
import pytest

import evermatch as em
from evermatch.runtime.updates import FIRST_CODE, Packed, UpdateSource

LABELS = ["ann", ("a", 1), 3.0, 2**70, *(f"node {i}" for i in range(30))]
ENDS = [*range(-2, 6), 2**61 + 5, -(2**63), 10**12, *range(FIRST_CODE, FIRST_CODE + len(LABELS))]
CLASSES = pytest.mark.parametrize("cls", [em.DynamicMatching, em.BipartiteMatching])


class Source(UpdateSource):
    def __init__(self, chunks):
        self._chunks = chunks

    def chunks(self):
        return iter(self._chunks)


def random_chunks(count, weights=None):
    rng = np.random.default_rng(0)
    for _ in range(count):
        rows = np.column_stack([rng.integers(0, 2, 200), rng.choice(ENDS, (200, 2))])
        yield Packed(rows, LABELS, weights)


@CLASSES
@pytest.mark.parametrize("algorithm", ["exact", "lookahead"])
def test_codes_give_what_labels_give(cls, algorithm):
    packed, plain = cls(algorithm=algorithm), cls(algorithm=algorithm)
    report = packed.apply(Source(random_chunks(8, np.ones(200))), trace=True)
    expected = plain.apply(list(Source(random_chunks(8))), trace=True)
    np.testing.assert_equal(dataclasses.asdict(report), dataclasses.asdict(expected))
    assert (packed.nodes(), packed.edges()) == (plain.nodes(), plain.edges())


@CLASSES
def test_nodes_may_go_between_two_chunks(cls):
    def meddling(m, convert):
        for chunk in random_chunks(6):
            yield convert(chunk)
            for label, _ in m.edges()[:1]:
                (m.remove_node if cls is em.DynamicMatching else m.remove_left)(label)

    packed, plain = cls(), cls()
    packed.apply(Source(meddling(packed, lambda chunk: chunk)))
    plain.apply(Source(meddling(plain, Packed.tolist)))
    assert (packed.nodes(), packed.edges()) == (plain.nodes(), plain.edges())


def test_replay_yields_labels_and_no_weights():
    chunk = Packed(np.array([[1, FIRST_CODE, 7]]), LABELS, np.array([2.5]))
    assert chunk.tolist() == [(1, "ann", 7, 2.5)]
    assert list(em.DynamicMatching().replay(Source([chunk]))) == [(1, "ann", 7)]


@pytest.mark.parametrize("code", [FIRST_CODE + 1, 2**63 - 1])
def test_a_code_without_a_label_is_refused(code):
    with pytest.raises(em.InputError, match="not listed"):
        em.BipartiteMatching().apply(Source([Packed(np.array([[1, 0, code]]), ["ann"])]))
