import numpy as np
from numpy.typing import NDArray

def expiries(
    edges: NDArray[np.int64], adds: NDArray[np.uint8], due: NDArray[np.int64], carried: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
def leaves_other_direction(
    edges: NDArray[np.int64],
    directions: NDArray[np.uint8],
    adds: NDArray[np.uint8],
    alive: NDArray[np.uint8],
) -> NDArray[np.bool_]: ...
