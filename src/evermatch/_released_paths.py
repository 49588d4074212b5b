"""The names that pickles of the first release refer to, in modules that have since moved.

A pickle names the classes of its objects, and any function or unbound method that it holds.
"""

import sys
from types import ModuleType
from typing import Any

from evermatch import errors
from evermatch.api import bipartite, cardinality, certificates, loading, matching, static, trials
from evermatch.runtime import calls, results


def _module(name: str, **contents: object) -> ModuleType:
    module = ModuleType(name)
    vars(module).update(contents)
    return module


def _blank(cls: Any) -> object:
    """An object for `__setstate__` to fill."""
    return cls.__new__(cls)


sys.modules.update(
    {
        "evermatch.base": _module(
            "evermatch.base", Matching=cardinality.CardinalityMatching, _blank=_blank
        ),
        "evermatch.bipartite": bipartite,
        "evermatch.certificates": certificates,
        "evermatch.core": _module("evermatch.core"),
        "evermatch.core.calls": calls,
        "evermatch.core.errors": errors,
        "evermatch.core.results": results,
        "evermatch.loading": loading,
        "evermatch.matching": matching,
        "evermatch.static": static,
        "evermatch.trials": trials,
    }
)
