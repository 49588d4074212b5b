from collections.abc import Callable, Hashable, Mapping
from typing import Any, final

from evermatch.io.times import Clock, Span

@final
class Window:
    def __init__(
        self,
        span: Span,
        two_sided: bool,
        clock: Clock,
        notes: list[str],
        state: Mapping[str, Any] | None = None,
    ) -> None: ...
    def state(self) -> dict[str, Any]: ...
    def advance(self, time: float, lapse: Callable[[Hashable, Hashable], None]) -> float: ...
    def is_overruled(self, u: Hashable, v: Hashable, time: float) -> bool: ...
    def note(self, u: Hashable, v: Hashable, time: float) -> None: ...
