from collections import deque
from collections.abc import Callable, Hashable, Sequence
from typing import Any, final

from evermatch import Matching
from evermatch.cli.service.pipes import Pipes
from evermatch.io.live.nodes import NodeUpdate
from evermatch.io.live.window import Window

as_json: Callable[[object], str]

@final
class Follower:
    position: int
    def __init__(
        self,
        matching: Matching,
        weighted: bool,
        window: Window | None,
        see: Callable[[Hashable, Hashable], None] | None,
    ) -> None: ...
    def take_output(self) -> str: ...
    def follow(
        self,
        lines: deque[str],
        parse: Callable[[str], Sequence[tuple[Any, ...] | NodeUpdate]],
        pipes: Pipes,
    ) -> None: ...
    def expire(self, u: Hashable, v: Hashable) -> None: ...
    def change_node(self, update: NodeUpdate) -> None: ...
    def forget_if_plain(self, node: Hashable) -> None: ...
