"""A mypy plugin that relaxes the checks of compiled modules, which it finds as setup.py does.

Cython checks their C types, and the names and attributes from their .pxd files, which mypy cannot
see. Those that Python code imports have stubs, which get the full checks and stubtest's.
"""

import re
from pathlib import Path

from mypy.options import Options
from mypy.plugin import Plugin

SOURCE = Path(__file__).resolve().parent.parent / "src"
RELAXED = {
    "disable_error_code": [
        "attr-defined",
        "has-type",
        "name-defined",
        "valid-type",
        "var-annotated",
    ],
    "enable_error_code": [],
    "disallow_any_generics": False,
    "disallow_subclassing_any": False,
    "disallow_untyped_decorators": False,
    "warn_return_any": False,
}


class CompiledModules(Plugin):
    def __init__(self, options: Options) -> None:
        super().__init__(options)
        for path in SOURCE.rglob("*.py"):
            is_compiled = re.search(r"^import cython$", path.read_text("utf-8"), re.MULTILINE)
            if is_compiled and not path.with_suffix(".pyi").exists():
                module = ".".join(path.relative_to(SOURCE).with_suffix("").parts)
                options.per_module_options[module] = dict(RELAXED)
        options.build_per_module_cache()


def plugin(version: str) -> type[Plugin]:
    return CompiledModules
