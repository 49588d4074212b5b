"""Every dynamic algorithm by name. The command line, experiments and tests all read this."""

from collections.abc import Mapping
from types import MappingProxyType

from evermatch.algorithms import approximate, exact, maximal, weighted
from evermatch.algorithms.description import Algorithm
from evermatch.errors import OptionError

ALGORITHMS: Mapping[str, Algorithm] = MappingProxyType(
    {entry.name: entry for entry in (*exact.ENTRIES, *maximal.ENTRIES, *approximate.ENTRIES)}
)
WEIGHTED_ALGORITHMS: Mapping[str, Algorithm] = MappingProxyType(
    {entry.name: entry for entry in weighted.ENTRIES}
)


def look_up(name: str, among: Mapping[str, Algorithm] = ALGORITHMS) -> Algorithm:
    if not isinstance(name, str) or name not in among:
        raise OptionError(f"unknown algorithm {name!r}; choose from {', '.join(among)}")
    return among[name]
