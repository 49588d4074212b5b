"""What a type checker makes of the public classes. mypy checks this file; nothing runs it."""

from typing import Any, assert_type

import evermatch as em

people = em.DynamicMatching[str]()
assert_type(people.mate("a"), str | None)
assert_type(people.pairs(), list[tuple[str, str]])
assert_type(people.changes().matched, list[tuple[str, str]])
assert_type(people.neighbors("a"), list[str])
assert_type(next(iter(people)), str)
assert_type(people.copy(), em.DynamicMatching[str])
assert_type(people.decomposition().core, frozenset[str])
assert_type(people.trial(), em.Trial)
people.add_edge("a", 1)  # type: ignore[arg-type]

shifts = em.BipartiteMatching[str, int]()
assert_type(shifts.right_of("a"), int | None)
assert_type(shifts.left_of(1), str | None)
assert_type(shifts.edges(), list[tuple[str, int]])
assert_type(shifts.free_right(), list[int])
assert_type(shifts.dulmage_mendelsohn().square.left, frozenset[str])
shifts.add_edge(1, "a")  # type: ignore[arg-type]

players = em.WeightedMatching[str]()
assert_type(players.mate("a"), str | None)
assert_type(players.total_weight, float)
assert_type(players.certificate(), em.DualCertificate[str])
players.add_edge("a", "b", "heavy")  # type: ignore[arg-type]

panel = em.Assignment[str, int](left_capacity={"a": 2}, right_capacity=3)
assert_type(panel.rights_of("a"), list[int])
assert_type(panel.changes().matched, list[tuple[str, int]])
assert_type(panel.prices(), em.Prices[str, int])
assert_type(panel.bottleneck(), em.Bottleneck[str, int] | None)
panel.set_left_capacity("a", 1.5)  # type: ignore[arg-type]

untyped = em.DynamicMatching([(1, "a")])
assert_type(untyped.nodes(), list[Any])
either: em.Matching = shifts

assert_type(em.read_updates("a.csv"), em.Updates)
assert_type(em.compare("a.csv"), em.Study)
