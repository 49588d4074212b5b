from typing import final

import numpy as np
from numpy.typing import NDArray

@final
class Interner:
    count: int
    def codes(
        self, buffer: NDArray[np.uint8], spans: NDArray[np.int32]
    ) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
