"""How large a graph can be."""

from typing import Final

MAX_NODES: Final = 1 << 30
