"""Under a window, memory can follow the live graph."""

import json
import random

import pytest
from support import maximum_size, unordered

import evermatch as em
from evermatch.api import forgetting
from evermatch.io import applying, decoding
from evermatch.runtime import graph_view

WINDOW, COUNT = 200, 6000


@pytest.fixture
def events(file_with, monkeypatch):
    """A file of names and numbers that come and go, and the edges that are alive at its end."""
    monkeypatch.setattr(forgetting, "FIRST_LIMIT", 16)
    monkeypatch.setattr(applying, "NAMES_KEPT", 100)
    monkeypatch.setattr(decoding, "BLOCK_SIZE", 2000)
    monkeypatch.setattr(decoding, "HEAD_SIZE", 2000)

    def write(shuffled=False):
        rng, alive, rows = random.Random(0), {}, []
        for time in range(COUNT):
            u, v = (time // 2 + x for x in rng.sample(range(20), 2))
            u, v = (x if x % 3 == 0 else f"n{x}" for x in (u, v))
            rows.append(f"{(op := int(rng.random() < 0.8))},{u},{v},{time}\n")
            alive[frozenset((u, v))] = op and time >= COUNT - WINDOW
        if shuffled:
            rng.shuffle(rows)
        return file_with("".join(["op,u,v,time\n", *rows])), {x for x in alive if alive[x]}

    return write


@pytest.mark.parametrize("algorithm", em.ALGORITHMS)
@pytest.mark.parametrize("kind", [lambda updates: updates, iter], ids=["chunks", "lazy"])
def test_dead_nodes_go_while_the_updates_are_applied(algorithm, kind, events):
    (path, edges), matching = events(), em.DynamicMatching(algorithm=algorithm)
    matching.apply(kind(em.read_updates(path, window=WINDOW)), forget_nodes=True)
    assert unordered(matching.edges()) == edges and set(matching) == set().union(*edges)
    assert matching.size * matching.guarantee.ratio >= maximum_size(edges)
    assert len(graph_view.sides(matching)) < COUNT / 8
    matching.verify()


@pytest.mark.parametrize("shuffled", [False, True])
def test_the_reader_lets_dead_names_go(shuffled, events):
    (path, edges), matching = events(shuffled), em.DynamicMatching()
    updates = em.read_updates(path, window=WINDOW)
    matching.apply(updates)
    assert unordered(matching.edges()) == edges
    assert shuffled or max(len(chunk.labels) for chunk in updates.chunks()) < COUNT / 8


def test_run_counts_every_node_unless_asked(events, cli):
    path, edges = events()
    kept, forgot = (
        json.loads(cli("run", path, "--window", WINDOW, "--json", "--verify", *flags)[1])
        for flags in ([], ["--forget-nodes"])
    )
    assert kept["nodes"] > COUNT / 3 and forgot["nodes"] == len(set().union(*edges))
    assert all(kept[key] == forgot[key] for key in ("edges", "size", "applied", "skipped"))


def test_a_node_with_a_setting_of_its_own_stays():
    weighted = em.WeightedMatching([(1, 2, 5)])
    weighted.set_priority(1, 3)
    weighted.apply([(em.REMOVE, 1, 2)], forget_nodes=True)
    assert weighted.nodes() == [1]
    assignment = em.Assignment(left_capacity={"a": 2, "b": 2}, right_capacity=3)
    assignment.set_left_capacity("b", 1)
    assignment.set_right_capacity("x", 3)
    assignment.set_right_priority("y", 1)
    assignment.apply([], forget_nodes=True)
    assert assignment.nodes() == [("left", "b"), ("right", "y")]
