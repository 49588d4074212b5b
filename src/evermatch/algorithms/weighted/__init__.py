"""Algorithms for a general graph with weights."""

from evermatch.algorithms.description import Algorithm, Option, flag

ENTRIES = (
    Algorithm(
        name="exact",
        guarantee="optimal",
        cost="O(1) for most updates, else a few searches of about O(m log m)",
        adversary="adaptive",
        paper="Edmonds, Maximum matching and a polyhedron with 0,1-vertices (1965), with the "
        "duals kept between updates",
        _engine="evermatch.algorithms.weighted.engine:PrimalDual",
        options=(Option("stable", False, "keep the pairs for as long as they are optimal", flag),),
    ),
    Algorithm(
        name="anand",
        guarantee="1/8 of the greatest weight",
        cost="O(log n log C) expected amortised, for weights within a factor of C",
        adversary="oblivious",
        paper="Anand, Baswana, Gupta and Sen, Maintaining approximate maximum weighted matching "
        "in fully dynamic graphs (2012)",
        _engine="evermatch.algorithms.weighted.anand:Anand",
        options=(
            Option("randomized", False, "shift the classes at random: 1/4.92 expected", flag),
        ),
    ),
)
