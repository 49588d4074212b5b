"""Module paths that released pickles name, as aliases of where their contents live now."""

import sys
from types import ModuleType

from evermatch import errors
from evermatch.api import base, bipartite, matching
from evermatch.runtime import results

sys.modules.update(
    {
        "evermatch.base": base,
        "evermatch.bipartite": bipartite,
        "evermatch.core": ModuleType("evermatch.core"),
        "evermatch.core.errors": errors,
        "evermatch.core.results": results,
        "evermatch.matching": matching,
    }
)
