"""Optional dependencies, imported on use."""

import importlib
from types import ModuleType

from evermatch.errors import MissingExtraError


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import `module`, or say which extra provides it. `purpose` reads as "Reading Parquet"."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {module.partition('.')[0]}: "
            f"run pip install 'evermatch[{extra}]' (in a checkout, pip install '.[{extra}]')"
        ) from error
