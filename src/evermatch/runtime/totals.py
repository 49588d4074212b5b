"""The total weight after each update of a traced batch."""

import cython
import numpy as np
from cython.cimports.evermatch.graph.wide import Wide
from cython.cimports.evermatch.runtime.weighted_session import WeightedSession
from cython.cimports.libc.stdint import int64_t


class Totals:
    def __cinit__(self) -> None:
        self.huge = []

    def note(self, session: WeightedSession) -> cython.int:
        if session.scale.fractional or not self.floats.empty():
            self.floats.push_back(session.float_total())
            return 0
        total: Wide = session.weighted_engine.summed_units() >> session.scale.exponent
        if not self.huge and cython.cast(Wide, cython.cast(int64_t, total)) == total:
            self.integers.push_back(cython.cast(int64_t, total))
        else:
            self.huge.append(session.total())
        return 0

    def to_array(self) -> object:
        """int64 if that holds them all, float64 if any is a float, and else Python's ints."""
        integers = cython.cast(cython.p_char, self.integers.data())[: 8 * self.integers.size()]
        floats = cython.cast(cython.p_char, self.floats.data())[: 8 * self.floats.size()]
        parts: list = [np.frombuffer(integers, np.int64)]
        if self.huge:
            parts.append(np.array(self.huge, np.float64 if floats else object))
        if floats:
            parts.append(np.frombuffer(floats))
        return np.concatenate(parts)
