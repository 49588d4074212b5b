"""The type variables of the public classes. One that a caller leaves out stands for Any."""

import typing
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from typing_extensions import TypeVar
else:

    def TypeVar(name: str, default: object) -> object:
        """Only a type checker needs the default, which typing has from Python 3.13."""
        return typing.TypeVar(name)


N = TypeVar("N", default=Any)
"""A label in a graph without sides."""
L = TypeVar("L", default=Any)
"""A left label."""
R = TypeVar("R", default=Any)
"""A right label."""
Node = TypeVar("Node", default=Any)
"""A node where both sides may appear: N, or a side's name with L or R."""
Edge = TypeVar("Edge", default=Any)
"""An edge or a pair: two labels."""
