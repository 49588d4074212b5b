from typing import Self, final

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int32]
_Ids = NDArray[np.int64]

@final
class Shortlists:
    def __new__(cls, length: int) -> Self: ...
    def hopeful(self, u_ids: _Ids, v_ids: _Ids, bipartite: bool) -> _Ids: ...
    def any_edges(
        self,
        us: _Ints,
        vs: _Ints,
        u_ids: _Ids,
        v_ids: _Ids,
        count: int,
        mates: _Ints,
        bipartite: bool,
    ) -> None: ...
    def violators(self, us: _Ints, vs: _Ints, groups: _Ints, seed: int) -> None: ...
    def cheapest(self, us: _Ints, vs: _Ints, prices: _Ints, seed: int) -> None: ...
    def collect(self) -> _Ints: ...
