"""Nodes that come and go with many edges, which are stored in one pass and sifted in a search."""

import random

import numpy as np
import pytest
from assignment_support import OBJECTIVES, Model, NoThresholds
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from support import check_invariants

import evermatch as em

COSTS = {
    "distances": lambda rng, shape: cdist(*(rng.random((count, 2)) for count in shape)),
    "integers": lambda rng, shape: rng.integers(10**6, size=shape),
    "ties": lambda rng, shape: rng.integers(-2, 3, size=shape),
    "huge": lambda rng, shape: 2**53 - 1 - rng.integers(50, size=shape),
    "products": lambda rng, shape: -np.outer(*(rng.random(count) for count in shape)),
    "all-sizes": lambda rng, shape: 10.0 ** rng.uniform(-3, 3, shape),
}
FORMS = {
    "array": np.array,
    "columns": np.asfortranarray,
    "tuples": list,
    "lists": lambda updates: [list(update) for update in updates],
    "scalars": lambda updates: [tuple(np.array(x)[()] for x in update) for update in updates],
}


@pytest.mark.parametrize("width", [140, 170])
@pytest.mark.parametrize("kind", COSTS)
def test_rows_and_columns_of_a_complete_graph(kind, width):
    rng = np.random.default_rng(0)
    costs = COSTS[kind](rng, (200, 230))
    live = [list(range(140)), list(range(width))]
    a = em.Assignment.from_matrix(costs[:140, :width], objective="size-then-cost")
    for event in range(80):
        side = rng.integers(2)
        if rng.integers(2):
            (a.remove_left, a.remove_right)[side](live[side].pop(rng.integers(len(live[side]))))
        else:
            new = int(rng.choice(np.setdiff1d(range(costs.shape[side]), live[side])))
            edges = [(other, new) if side else (new, other) for other in live[1 - side]]
            form = list(FORMS.values())[event % len(FORMS)]
            report = a.apply(form([(em.ADD, *edge, costs[edge].item()) for edge in edges]))
            assert report.applied == len(edges)
            live[side].append(new)
        present = costs[np.ix_(*live)]
        best = sum(present[linear_sum_assignment(present - present.min())].tolist())
        assert a.size == min(present.shape) and a.number_of_edges() == present.size
        assert a.total_weight == (best if costs.dtype.kind == "i" else pytest.approx(best, 1e-11))
        check_invariants(a)


def untidy_star(rng, name, weight):
    """Some of its edges are present or repeated, some ends are new, and other updates interrupt."""
    centre, side = name(rng.randrange(40)), rng.randrange(2)
    updates = []
    for other in rng.sample(range(45), rng.randint(10, 45)):
        edge = (name(other), centre) if side else (centre, name(other))
        updates.append((em.ADD, *edge, weight()))
        if rng.random() < 0.03:
            again = rng.choice(updates)
            updates.append(rng.choice([again, (*again[:3], weight()), (em.REMOVE, *again[1:])]))
    return updates * rng.choice([1, 1, 2])


@pytest.mark.parametrize("cls", [em.Assignment, NoThresholds])
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("name", [int, str])
def test_a_star_does_what_its_updates_do_one_by_one(cls, objective, name):
    rng = random.Random(f"{objective} {name}")
    limits = {"objective": objective, "left_capacity": 2, "right_capacity": 3}
    whole, single, model = cls(**limits), em.Assignment(**limits), Model(**limits)
    for event in range(40):
        if event % 3 == 2:
            side = rng.randrange(2)
            removal = ("remove_left", "remove_right")[side], rng.choice(whole.edges())[side]
            for a in (whole, single):
                getattr(a, removal[0])(removal[1])
            model.apply(*removal)
        else:
            updates = untidy_star(rng, name, lambda: rng.randint(-3, 9))
            got, wanted = whole.apply(updates), single.apply(updates, trace=True)
            assert (got.applied, got.duplicates) == (wanted.applied, wanted.duplicates)
            for op, *edge, weight in updates:
                model.weights[tuple(edge)] = weight
                if op == em.REMOVE:
                    model.apply("remove_edge", *edge)
        assert whole.weighted_edges() == single.weighted_edges()
        model.assert_optimal(whole)


@pytest.mark.parametrize("cls", [em.Assignment, NoThresholds])
@pytest.mark.parametrize("seed", range(6))
def test_stars_under_rules_in_trials_and_with_numbers_that_change_the_unit(cls, seed):
    rng = random.Random(seed)
    a = cls(objective=OBJECTIVES[seed % 4], left_capacity=2, right_minimum=1, stable=seed == 5)
    a.set_right_group("some", range(0, 45, 3), 4)

    def weight():
        return (
            rng.choice([0.1, 1e-3, 1e4]) if seed % 2 and rng.random() < 0.02 else rng.randint(1, 5)
        )

    def event():
        if rng.random() < 0.6 or not a.size:
            a.apply(untidy_star(rng, int, weight))
        else:
            left, right = rng.choice(a.pairs())
            if rng.random() < 0.5:
                a.pin(left, right)
            a.remove_left(left) if rng.random() < 0.5 else a.remove_right(right)

    for _ in range(50):
        if rng.random() < 0.2:
            a.anchor(move_cost=rng.choice([0, 2, float("inf")]))
        before = set(a.weighted_edges()), set(a.pairs()), type(a.total_weight)
        with a.trial():
            event()
            a.verify()
        assert (set(a.weighted_edges()), set(a.pairs()), type(a.total_weight)) == before
        with a.batch():
            for _ in range(rng.randint(1, 3)):
                event()
        a.verify()
        check_invariants(a)
        has_fractions = any(weight % 1 for *_, weight in a.weighted_edges())
        assert isinstance(a.total_weight, float) == has_fractions


def test_a_hub_of_more_edges_than_are_stored_at_once():
    count = 150_000
    a = em.Assignment(left_capacity=3)
    a.apply([(em.ADD, 1, right, 1) for right in range(count)])
    updates = np.column_stack([[em.ADD] * count, [0] * count, range(count), range(count)])
    assert a.apply(updates).applied == count
    assert a.total_weight == 3 * count - 6 + 3
    a.remove_left(0)
    assert (a.total_weight, a.number_of_edges()) == (3, count)


def test_an_error_within_a_star_keeps_the_updates_before_it():
    class Touchy:
        def __hash__(self):
            return hash("r40")

        def __eq__(self, other):
            raise KeyError

    a = em.Assignment([("a", f"r{i}", 1) for i in range(60)])
    updates = [(em.ADD, "b", Touchy() if i == 40 else f"r{i}", i) for i in range(60)]
    with pytest.raises(KeyError):
        a.apply(updates)
    assert (a.number_of_edges(), a.total_weight) == (100, 40)
    a.verify()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("field", "value"), [(0, 2), (0, -1), (0, 0.5), (3, 2**53), (3, np.nan), (3, -np.inf)]
)
def test_one_wrong_field_refuses_the_whole_star(form, field, value):
    updates = [[em.ADD, 0, right, 1] for right in range(100)]
    updates[70][field] = value
    a = em.Assignment()
    with pytest.raises(em.InputError):
        a.apply(FORMS[form]([tuple(update) for update in updates]))
    assert not a.number_of_nodes()


@pytest.mark.parametrize("form", ["array", "tuples", "scalars"])
def test_labels_of_any_size_are_kept(form):
    for odd in (-5, 2**53 + 1, 2**62 + 1, -(2**63)):
        rights = [*range(60), odd]
        a = em.Assignment()
        a.apply(FORMS[form]([(em.ADD, 0, right, 1) for right in rights]))
        assert [right for _, right in a.edges()] == rights
