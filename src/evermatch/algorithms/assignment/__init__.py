"""The algorithm for two sides with weights and capacities. Start reading at `market`."""

from evermatch.algorithms.description import Algorithm, Option, flag

ENTRIES = (
    Algorithm(
        name="exact",
        guarantee="optimal",
        cost="O(1) for most updates, else at most two searches of O(m log m)",
        adversary="adaptive",
        paper="successive shortest paths for minimum-cost flow, with the prices kept between "
        "updates",
        _engine="evermatch.algorithms.assignment.engine:ShortestPaths",
        options=(Option("stable", False, "keep the pairs for as long as they are optimal", flag),),
    ),
)
