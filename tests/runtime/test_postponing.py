"""A batch may postpone the repair, and nobody can tell but by the work it saves."""

import pickle

import numpy as np
import pytest
from support import check_invariants, churn, every_configuration, maximum_size, track, unordered

import evermatch as em

NODES = 300
UPDATES = list(churn(0, NODES, 400, 6000, "local"))
STRIDE = 1500


def by_calls(m, updates):
    for op, u, v in updates:
        (m.add_edge if op else m.remove_edge)(u, v)


def size_from_changes(m):
    changes = m.changes()
    m.reported = getattr(m, "reported", set()) - unordered(changes.unmatched)
    m.reported |= unordered(changes.matched)
    return len(m.reported)


def size_from_certificate(m):
    certificate = m.certificate()
    em.check_certificate(m.edges(), m.pairs(), certificate)
    return m.size


def size_from_trial(m):
    with m.trial():
        pairs = m.pairs()
        m.apply(UPDATES[::-1])
    assert m.pairs() == pairs
    return len(pairs)


READERS = {
    "size": lambda m: m.size,
    "mate": lambda m: sum(m.mate(v) is not None for v in range(NODES)) // 2,
    "pairs": lambda m: len(m.pairs()),
    "free_nodes": lambda m: (m.number_of_nodes() - len(m.free_nodes())) // 2,
    "changes": size_from_changes,
    "certificate": size_from_certificate,
    "verify": lambda m: m.verify() or m.size,
    "invariants": lambda m: check_invariants(m) or m.size,
    "pickle": lambda m: len(m.__reduce__()[2][0]["pairs"]),
    "copy": lambda m: pickle.loads(pickle.dumps(m.copy())).size,
    "trial": size_from_trial,
    "trace": lambda m: m.apply([(em.REMOVE, -1, -2)], trace=True).sizes[0],
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("way", ["block", "generator"])
def test_a_query_from_inside_is_right(reader, way):
    m, edges = em.DynamicMatching(), set()

    def with_queries():
        for count, update in enumerate(UPDATES, 1):
            yield update
            track(edges, update)
            if count % STRIDE == 0:
                assert READERS[reader](m) == maximum_size(edges)

    if way == "block":
        with m.batch():
            by_calls(m, with_queries())
    else:
        m.apply(with_queries())
    m.verify()


@pytest.mark.parametrize("error", [KeyboardInterrupt, ValueError])
def test_a_batch_that_fails_keeps_its_updates_and_is_over(error):
    m, twin = em.DynamicMatching(), em.DynamicMatching()
    with pytest.raises(error), m.batch(), m.batch():
        by_calls(m, UPDATES[:3000])
        raise error
    with twin.batch():
        by_calls(twin, UPDATES[:3000])
    by_calls(m, UPDATES[3000:])
    twin.apply(UPDATES[3000:], trace=True)
    assert m.counters == twin.counters
    m.verify()


@pytest.mark.parametrize("way", ["trace", "replay"])
def test_trace_and_replay_repair_at_every_update_even_in_a_batch(way):
    m, plain = em.DynamicMatching(), em.DynamicMatching()
    by_calls(plain, UPDATES)
    with m.batch():
        m.apply(np.array(UPDATES), trace=True) if way == "trace" else list(m.replay(UPDATES))
    assert m.counters == plain.counters


def test_looking_at_the_graph_or_nesting_forces_no_repair():
    m, undisturbed = em.DynamicMatching(), em.DynamicMatching()
    with undisturbed.batch():
        by_calls(undisturbed, UPDATES)
    with m.batch():
        for op, u, v in UPDATES:
            with m.batch():
                by_calls(m, [(op, u, v)])
            assert m.has_edge(u, v) == op and u in m and m.degree(u) == len(m.neighbors(u))
    assert m.counters == undisturbed.counters


def test_a_batch_inside_a_trial_is_undone():
    m = em.DynamicMatching()
    m.apply(UPDATES[:1000])
    m.changes()
    before = m.nodes(), m.edges(), m.pairs()
    with m.batch(), m.trial():
        m.apply(UPDATES[1000:])
        m.remove_nodes_from(range(0, NODES, 3))
        m.add_edges_from((v, -v) for v in range(NODES))
    assert (m.nodes(), m.edges(), m.pairs()) == before and not m.changes()
    check_invariants(m)


@every_configuration
def test_only_exact_postpones(config):
    m, plain = em.DynamicMatching(**config), em.DynamicMatching(**config)
    by_calls(plain, UPDATES[:600])
    with m.batch():
        by_calls(m, UPDATES[:600])
    m.verify()
    assert config == {"algorithm": "exact"} or m.pairs() == plain.pairs()


def test_a_batch_cannot_end_twice():
    block = em.DynamicMatching().batch()
    with block:
        pass
    with pytest.raises(em.StateError):
        block.__exit__(None, None, None)
