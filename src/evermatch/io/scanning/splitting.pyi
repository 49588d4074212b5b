from typing import Self, final

import numpy as np
from numpy.typing import NDArray

@final
class Splitter:
    buffer: NDArray[np.uint8]
    line: int
    consumed: int
    too_wide: bool
    def __new__(cls, data: bytes, separator: bytes, markers: bytes, punctuated: bool) -> Self: ...
    def split(
        self, most_cells: int
    ) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int64]]: ...

def trim(buffer: NDArray[np.uint8], spans: NDArray[np.int32]) -> None: ...
