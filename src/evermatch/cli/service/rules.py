"""Which method of a matching serves a line about a node's setting or a pin."""

from collections.abc import Callable
from functools import partial
from typing import Any

from evermatch import BipartiteMatching, UnsupportedError
from evermatch.io.live.commands import SETTINGS, Command
from evermatch.layout.model import LayoutError


class RefusedError(LayoutError):
    """A line could be read, but the matching or the window cannot take it."""


def call_for(matching: Any, command: Command) -> Callable[[], object]:
    """UnsupportedError, with the flag that would help, if the matching has no such method."""
    if noun := SETTINGS.get(name := command["op"], ""):
        arguments = command["node"], command[noun]
        name = f"set_{command['side']}_{noun}" if "side" in command else name
    else:
        noun, arguments = "pins", (command["u"], command["v"])
    if (method := getattr(matching, name, None)) is None:
        raise UnsupportedError(f"this matching has no {noun}; see {_flag_for(noun, matching)}")
    matching._require_exact(name)
    return partial(method, *arguments)


def _flag_for(noun: str, matching: object) -> str:
    if noun in ("capacity", "minimum"):
        return f"--left-{noun}"
    return "--weighted" + " or --objective size" * isinstance(matching, BipartiteMatching)
