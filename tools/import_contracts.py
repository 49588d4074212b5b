"""import-linter's contracts, extended to the C-level imports that it does not see by itself."""

import importlib.util
import re
from pathlib import Path
from typing import Any

from grimp import ImportGraph
from importlinter import ContractCheck
from importlinter.contracts.forbidden import ForbiddenContract
from importlinter.contracts.layers import LayersContract

PACKAGE = "evermatch"
C_IMPORT = re.compile(
    rf"^[ \t]*(?:from|import) cython\.cimports\.({PACKAGE}[\w.]*)(?: import (\([^)]*\)|.*))?"
    rf"|^[ \t]*from ({PACKAGE}[\w.]*) cimport (\([^)]*\)|.*)"
    rf"|^[ \t]*cimport ({PACKAGE}[\w.]*)",
    re.MULTILINE,
)


def with_c_imports(graph: ImportGraph) -> ImportGraph:
    """Add each `cython.cimports` import and each cimport. A .pxd file counts as its module."""
    root = Path(importlib.util.find_spec(PACKAGE).origin).parent
    files = {
        path: ".".join(path.relative_to(root.parent).with_suffix("").parts)
        for path in sorted(root.rglob("*"))
        if path.suffix in (".py", ".pxd")
    }
    modules = set(files.values())
    for path, importer in files.items():
        text = path.read_text("utf-8")
        for found in C_IMPORT.finditer(text):
            origin, *names = re.findall(r"[\w.]+", " ".join(filter(None, found.groups())))
            submodules = {f"{origin}.{name}" for name in names} & modules
            for imported in submodules or {origin}:
                graph.add_import(
                    importer=importer,
                    imported=imported,
                    line_number=text.count("\n", 0, found.start()) + 1,
                    line_contents=found[0],
                )
    return graph


class Layers(LayersContract):
    def check(self, graph: ImportGraph, verbose: bool, **keywords: Any) -> ContractCheck:
        return super().check(with_c_imports(graph), verbose, **keywords)


class Forbidden(ForbiddenContract):
    def check(self, graph: ImportGraph, verbose: bool, **keywords: Any) -> ContractCheck:
        return super().check(with_c_imports(graph), verbose, **keywords)
