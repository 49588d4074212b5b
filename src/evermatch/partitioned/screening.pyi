import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int32]

def marks_of(groups: _Ints) -> NDArray[np.uint8]: ...
def screen(us: _Ints, vs: _Ints, marks: NDArray[np.uint8]) -> tuple[_Ints, _Ints]: ...
