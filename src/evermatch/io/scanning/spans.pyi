import numpy as np
from numpy.typing import NDArray

__pyx_capi__: dict[str, object]

def decode(buffer: NDArray[np.uint8], spans: NDArray[np.int32]) -> list[str]: ...
def as_lines(buffer: NDArray[np.uint8], spans: NDArray[np.int32], joint: int) -> bytes: ...
def equal(
    buffer: NDArray[np.uint8], spans: NDArray[np.int32], words: list[bytes]
) -> NDArray[np.bool_]: ...
