from typing import Any

from numpy.typing import NDArray

from evermatch.runtime.updates import Packed

def pack_array(array: NDArray[Any]) -> Packed | None: ...
def pack_list(updates: list[Any]) -> Packed | None: ...
