"""Maximal matchings per weight class, and the ratio that they prove."""

import pickle

import pytest
from support import check_invariants
from weighted_support import Model, weighted_churn

import evermatch as em

SPREADS = {"ties": "ties", "signed": "signed", "wide": lambda rng: int(1.5 ** rng.randrange(60))}


@pytest.mark.parametrize("randomized", [False, True])
@pytest.mark.parametrize("weights", SPREADS)
@pytest.mark.parametrize(("nodes", "length"), [(12, 200), (150, 400)])
def test_invariants_and_ratio_hold_after_every_update(randomized, weights, nodes, length):
    matching, model = em.WeightedMatching(algorithm="anand", randomized=randomized), Model()
    updates = weighted_churn(3, nodes, 2 * nodes, length, SPREADS[weights], "uniform", matching)
    for count, update in enumerate(matching.replay(updates)):
        model.track(*update)
        check_invariants(matching)
        assert model.value(matching.pairs())[1] == matching.total_weight
        if nodes < 100 or count % 50 == 0:
            assert model.best()[1] <= matching.guarantee.ratio * matching.total_weight
    matching.verify()
    for twin in (pickle.loads(pickle.dumps(matching)), matching.copy()):
        assert twin.pairs() == matching.pairs()
        check_invariants(twin)


def test_the_ratio_of_8_is_nearly_reached():
    """One pair keeps an edge of each lower level out at both ends, and each of those hides one."""
    matching = em.WeightedMatching(algorithm="anand")
    matching.add_edge("u", "v", 1024)
    for end in "uv":
        matching.add_edge(end, (end, "rival"), 2047)
        for level in range(10):
            matching.add_edge(end, (end, level), 2**level)
            matching.add_edge((end, level), (end, level, "rival"), 2 ** (level + 1) - 1)
    best = em.WeightedMatching(matching.weighted_edges()).total_weight
    assert matching.guarantee == (False, 8)
    assert 7.9 < best / matching.total_weight < 8


def test_what_needs_the_exact_algorithm_is_refused():
    with pytest.raises(em.UnsupportedError, match="size-then-cost"):
        em.WeightedMatching(algorithm="anand", objective="size-then-cost")
    matching = em.WeightedMatching([(1, 2, 3)], algorithm="anand")
    for call in (matching.certificate, matching.trial, lambda: matching.set_priority(1, 1)):
        with pytest.raises(em.UnsupportedError):
            call()
