"""Whatever a caller does, the outcome is an exception and never a crash."""

import contextlib
import gc
import random
import sys
import threading
import weakref

import numpy as np
import pytest
from support import check_invariants

import evermatch as em


@pytest.mark.parametrize("cls", [em.DynamicMatching, em.BipartiteMatching])
def test_every_method_of_an_uninitialised_object_raises(cls):
    blank = cls.__new__(cls)
    for name in (name for name in dir(cls) if not name.startswith("_")):
        for arguments in ((), (1,), (1, 2)):
            with pytest.raises((em.EvermatchError, AttributeError, TypeError)):
                getattr(blank, name)(*arguments)


def test_initialising_twice_is_refused():
    m = em.DynamicMatching([(1, 2)])
    with pytest.raises(em.StateError):
        m.__init__(algorithm="naive")
    assert (m.algorithm, m.size) == ("exact", 1)


def test_a_label_that_calls_back_from_its_hash():
    m = em.DynamicMatching([(1, 2), (2, 3)])

    class Meddler:
        def __hash__(self):
            m.remove_node(2)
            return 0

    with pytest.raises(em.StateError):
        m.add_edge(1, Meddler())
    assert m.edges() == [(1, 2), (2, 3)]
    m.verify()


def test_a_label_whose_hash_changes_or_fails():
    rng = random.Random(0)

    class Fickle:
        def __hash__(self):
            return rng.randrange(3) // rng.randrange(8)

    m, labels = em.DynamicMatching(), [Fickle() for _ in range(5)]
    m.changes()
    for _ in range(3000):
        with contextlib.suppress(ZeroDivisionError, KeyError):
            u, v = rng.sample(labels, 2)
            rng.choice([m.add_edge, m.remove_edge, lambda u, v: m.remove_node(u)])(u, v)
            m.changes()
    check_invariants(m)
    m.verify()


def test_a_label_that_calls_back_as_it_dies():
    m, outcomes = em.DynamicMatching(), []

    class Parting(str):
        def __del__(self):
            with pytest.raises(em.StateError):
                m.add_edge(1, 2)
            outcomes.append("refused")

    m.add_edge(Parting("a"), "b")
    m.remove_node("a")
    assert outcomes == ["refused"]
    assert m.nodes() == ["b"]


def test_a_cycle_through_a_label_is_collected():
    class Holder:
        pass

    holder = Holder()
    holder.matching = em.DynamicMatching([(holder, 1)])
    reference = weakref.ref(holder.matching)
    del holder
    gc.collect()
    assert reference() is None


def test_threads_get_errors_and_the_object_stays_valid():
    class Slow(int):
        def __hash__(self):
            return sum(range(50)) * 0 + int(self)

    m, unexpected = em.DynamicMatching(), []

    def hammer(seed):
        rng = random.Random(seed)
        batch = np.random.default_rng(seed).integers(0, [2, 30, 30], (50, 3))
        for _ in range(2000):
            u, v = Slow(rng.randrange(30)), Slow(rng.randrange(30))
            try:
                m.add_edge(u, v)
                rng.choice([m.pairs, m.changes, lambda: m.apply(batch)])()
                m.remove_node(u)
            except em.EvermatchError:
                pass
            except Exception as error:
                unexpected.append(error)

    threads = [threading.Thread(target=hammer, args=[seed]) for seed in range(3)]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert not unexpected
    check_invariants(m)
    m.verify()
