import numpy as np
from numpy.typing import NDArray

def match_records(data: bytes, between: list[bytes]) -> NDArray[np.int32] | None: ...
