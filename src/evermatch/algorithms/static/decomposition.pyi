import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int32]

def decompose(edges: _Ints, mate_array: _Ints) -> tuple[_Ints, _Ints, _Ints]: ...
