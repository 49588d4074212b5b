import numpy as np
from numpy.typing import NDArray

def connected(count: int, edges: NDArray[np.int32]) -> NDArray[np.int32]: ...
