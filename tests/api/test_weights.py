"""Numbers: integers are exact, floats nearly so at any scale, and the rest is refused."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from support import check_invariants
from weighted_support import OBJECTIVES, Impatient, Model, weighted_churn

import evermatch as em

FLOATS = {
    "tenths": lambda rng: rng.randint(1, 4) / 10,
    "tiny": lambda rng: rng.random() * 1e-9,
    "huge": lambda rng: rng.uniform(-1e12, 1e12),
    "tiny and huge": lambda rng: rng.random() * rng.choice([1e-9] * 9 + [1e12, -1e12]),
    "integers first": lambda rng: rng.choice([1, 2, 10**9] * 9 + [1e-9]),
    "vanishing": lambda rng: rng.random() * 1e-200,
}
BAD = [
    float("nan"),
    float("inf"),
    -np.inf,
    "3",
    b"3",
    None,
    1j,
    2**53 + 1,
    -(10**400),
    1e300,
    [1],
    np.uint64(2**63),
    np.timedelta64(3),
    Decimal("nan"),
]


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("weights", FLOATS)
def test_floats_are_within_a_billionth_after_every_update(objective, weights):
    matching, model = Impatient(objective=objective), Model(objective)
    for count, update in enumerate(
        matching.replay(weighted_churn(2, 11, 14, 100, FLOATS[weights]))
    ):
        model.track(*update)
        paired = [Fraction(model.weights[frozenset(pair)]) for pair in matching.pairs()]
        allowed = sum(map(abs, paired)) / 10**9
        (size, value), (best_size, best) = model.value(matching.pairs()), model.best()
        assert size == best_size and best - value <= allowed
        assert abs(Fraction(matching.total_weight) - sum(paired)) <= allowed
        check_invariants(matching)
        if count % 10 == 0:
            matching.verify()
    em.check_certificate(matching.weighted_edges(), matching.pairs(), matching.certificate())


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_largest_integers_are_exact(objective):
    matching, model = Impatient(objective=objective), Model(objective)

    def draw(rng):
        return rng.choice((1, 1, -1)) * (2**53 - rng.randint(1, 4))

    for update in matching.replay(weighted_churn(1, 15, 30, 200, draw)):
        model.track(*update)
        model.assert_optimal(matching)


def test_a_total_may_exceed_64_bits():
    updates = [(1, 2 * i, 2 * i + 1, 10**15 + 1) for i in range(10_000)]
    matching = em.WeightedMatching()
    totals = matching.apply(updates, trace=True).weights
    assert totals.tolist() == [(10**15 + 1) * (i + 1) for i in range(10_000)]
    assert matching.total_weight == totals[-1] > 2**63


@pytest.mark.parametrize(
    "kind", [np.int8, np.uint8, np.int64, np.float16, np.longdouble, Fraction, Decimal]
)
def test_any_numeric_type_and_no_overflow(kind):
    matching = em.WeightedMatching([(0, 1, kind(100)), (1, 2, kind(127))])
    matching.add_edge(2, 3, kind(100))
    assert matching.total_weight == 200 and type(matching.total_weight) is int


def test_the_total_is_an_int_while_all_weights_are():
    matching = em.WeightedMatching()
    report = matching.apply([(1, 0, 1, 2), (1, 2, 3, 0.5)], trace=True)
    assert report.weights.tolist() == [2.0, 2.5] and type(matching.total_weight) is float
    matching.remove_edge(2, 3)
    assert type(matching.total_weight) is type(matching.weight(0, 1)) is int


@pytest.mark.parametrize("bad", BAD, ids=lambda bad: repr(bad)[:20])
def test_a_bad_number_changes_nothing(bad):
    matching = em.WeightedMatching([(0, 1, 2)])
    for call in (
        lambda: matching.add_edge(0, 1, bad),
        lambda: matching.add_edge("new", 1, bad),
        lambda: matching.set_priority("new", bad),
        lambda: matching.apply([(1, 5, 6, 1), (1, 0, 1, bad)]),
        lambda: matching.add_edges_from([(5, 6, 1), (0, 1, bad)]),
    ):
        with pytest.raises(em.InputError):
            call()
        assert (matching.nodes(), matching.weighted_edges()) == ([0, 1], [(0, 1, 2)])


def test_a_bad_number_in_an_array_is_named():
    with pytest.raises(em.InputError, match=r"update 1: .* not inf"):
        em.WeightedMatching().apply(np.array([[1, 0, 1, 1], [1, 1, 2, np.inf]]))
    with pytest.raises(em.InputError, match="edge 0"):
        em.WeightedMatching(np.array([[0, 1, 2**60]]))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_unit_seldom_changes(objective):
    """Each change costs a solve: not for growing weights, a long tail, or a visiting outlier."""
    rng = random.Random(0)
    matching = em.WeightedMatching(objective=objective)
    for step in range(3000):
        weight = rng.lognormvariate(0, 3) * 1.002**step
        matching.add_edge(rng.randrange(300), rng.randrange(300), weight)
        if step % 30 == 0:
            matching.add_edge("a", "b", 1e12)
            matching.remove_edge("a", "b")
    assert matching.counters["solves"] < 10
    matching.verify()
