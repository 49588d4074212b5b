from typing import Generic, SupportsFloat

from evermatch.runtime.weighted_session import WeightedSession
from evermatch.support.generics import N

class WeightedCalls(WeightedSession, Generic[N]):
    def add_edge(self, u: N, v: N, weight: SupportsFloat = 1) -> bool: ...
