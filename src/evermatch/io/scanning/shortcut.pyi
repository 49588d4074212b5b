from collections.abc import Callable, Mapping
from typing import Any, final

from evermatch.io.times import Clock
from evermatch.layout.model import Layout

@final
class Shortcut:
    is_paused: bool
    def __init__(
        self,
        spellings: Mapping[str, int],
        record_layouts: dict[Any, Layout],
        weight: Callable[[str], float] | None,
        clock: Clock | None,
    ) -> None: ...
    def expect(self, layout: Layout, separator: str) -> None: ...
    def read(self, line: str) -> tuple[Any, ...] | None: ...

def lines_with_words(
    data: bytes, first_words: list[str], record_words: list[str] | None
) -> list[int]: ...
