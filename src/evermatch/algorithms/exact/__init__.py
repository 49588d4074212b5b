"""The engine that keeps a maximum matching and its proof. Start with `engine`."""

from evermatch.algorithms.description import Algorithm, Option, flag

ENTRIES = (
    Algorithm(
        name="exact",
        guarantee="maximum",
        cost="O(1) for most updates, O(m log n) worst case",
        adversary="adaptive",
        paper="Edmonds, Paths, trees, and flowers (1965), with its proof kept between updates",
        _engine="evermatch.algorithms.exact.engine:Exact",
        options=(
            Option("stable", False, "change pairs only when they must, along one path", flag),
        ),
    ),
)
