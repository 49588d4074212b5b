import numpy as np
from numpy.typing import NDArray

def strongly_connected(count: int, arcs: NDArray[np.int32]) -> NDArray[np.int32]: ...
