import numpy as np
from numpy.typing import NDArray

def plain_integers(
    buffer: NDArray[np.uint8], spans: NDArray[np.int32], whole_floats: bool
) -> tuple[NDArray[np.int64], NDArray[np.bool_]]: ...
def numbers(
    buffer: NDArray[np.uint8], spans: NDArray[np.int32]
) -> tuple[NDArray[np.int64], NDArray[np.float64], NDArray[np.uint8]]: ...
def split_clocks(
    buffer: NDArray[np.uint8], cells: NDArray[np.int32]
) -> tuple[NDArray[np.int32], NDArray[np.float64]]: ...
