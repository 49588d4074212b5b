"""Vertices with the same neighbours share one set. No change of one may show in another."""

import random

import numpy as np
import pytest

import evermatch as em


def assert_holds(matching, weights):
    """From both ends, since `edges` reads only one."""
    assert {(u, v): weight for u, v, weight in matching.weighted_edges()} == weights
    assert matching.number_of_edges() == len(weights)
    matching.verify()
    by_right = {}
    for u, v in weights:
        by_right.setdefault(v, set()).add(u)
    for v, lefts in by_right.items():
        assert set(matching.neighbors(("right", v))) == {("left", left) for left in lefts}


@pytest.mark.parametrize("seed", range(9))
def test_twins_that_part(seed):
    rng, count = random.Random(seed), 250
    cells = np.random.default_rng(seed).integers(1, 100, (count, 131))
    weights = {edge: int(weight) for edge, weight in np.ndenumerate(cells)}
    triples = np.array([(*edge, weight) for edge, weight in weights.items()])
    if seed % 3:  # an array is stored at once, and a list row by row
        a = em.Assignment(triples if seed % 3 == 1 else [(*e, w) for e, w in weights.items()])
    else:
        a = em.Assignment.from_matrix(cells)

    def remove(side, node):
        (a.remove_left, a.remove_right)[side](node)
        return {edge: weight for edge, weight in weights.items() if edge[side] != node}

    for new in range(1000, 1030):  # the columns outgrow their block
        edge, kind = rng.choice(list(weights)), rng.random()
        if kind < 0.1:
            a.remove_edge(*edge)
            del weights[edge]
        elif kind < 0.3:
            side = rng.randrange(2)
            weights = remove(side, edge[side])
        else:
            side = kind > 0.9
            others = sorted({edge[not side] for edge in weights})
            others = others[rng.choice([0, 0, 0, 5]) :: rng.choice([1, 1, 1, 2])]
            star = {((v, new) if side else (new, v)): rng.randrange(100) for v in others}
            a.apply([(em.ADD, *edge, weight) for edge, weight in star.items()])
            weights |= star
        if new % 10 == 9:
            assert_holds(a, weights)
    lefts = sorted({left for left, _ in weights})
    rng.shuffle(lefts)
    for left in lefts[5:]:  # and shrink until they have no index
        a.remove_left(left)
    assert_holds(a, {edge: weight for edge, weight in weights.items() if edge[0] in lefts[:5]})


def test_twins_whose_neighbours_were_chosen_against_the_first_hash():
    """A vain search gives one of them another hash, and the others go on with theirs."""
    ids = np.arange(1, 60_000)  # after the first left node, these are also their vertices
    scrambled = ids * 2654435769 % 2**32
    by_hash = ids[np.argsort(scrambled)]
    _, one_per_slot = np.unique(np.sort(scrambled) >> 22, return_index=True)  # of 1024 slots
    rights = by_hash[one_per_slot][:400].tolist()
    edges = [(0, right) for right in ids] + [(left, v) for left in (1, 2, 3) for v in rights]
    a = em.Assignment(np.array([(*edge, 1) for edge in edges]))
    assert not a.discard_edge(2, int(by_hash[1]))
    for left in (1, 2, 3):
        assert all(a.discard_edge(left, right) for right in rights)
    assert a.number_of_edges() == len(ids)
