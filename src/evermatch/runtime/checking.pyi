from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.runtime.results import Pair
from evermatch.runtime.updates import Update

__pyx_capi__: dict[str, object]

def checked_weights(weights: Iterable[Any], noun: str) -> NDArray[np.float64]: ...
def checked_update(update: object, index: int, weighted: bool) -> Update: ...
def checked_updates(updates: Iterable[object], weighted: bool) -> list[Update]: ...
def checked_labels(pairs: Iterable[object], noun: str) -> list[Pair]: ...
