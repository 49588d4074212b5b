"""Compile every module that imports `cython`; the rest of the metadata is in pyproject.toml.

EVERMATCH_CHECKED=1 builds with container assertions, bounds checks and None checks. Cython cannot
check `self.x += 1` for None without the GIL, so a module that does this switches those off.
"""

import multiprocessing
import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("EVERMATCH_CHECKED") == "1"
BUILD = Path("build", "checked" if CHECKED else "release")
SOURCE = Path("src")


def compiler_flags() -> list[str]:
    if sys.platform == "win32":
        return []
    common = ["-g0", "-Wno-sign-compare"]
    if CHECKED:
        return [
            *common,
            "-O1",
            "-D_GLIBCXX_ASSERTIONS",
            "-D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_EXTENSIVE",
        ]
    chosen = re.search(r"(^|\s)-O", os.environ.get("CXXFLAGS", ""))
    return common if chosen else [*common, "-O3"]


def extensions() -> list[Extension]:
    return [
        Extension(
            ".".join(path.relative_to(SOURCE).with_suffix("").parts),
            [path.as_posix()],
            language="c++",
            extra_compile_args=compiler_flags(),
        )
        for path in sorted(SOURCE.rglob("*.py"))
        if re.search(r"^import cython$", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]


setup(
    ext_modules=cythonize(
        extensions(),
        build_dir=str(BUILD / "generated"),
        include_path=[str(SOURCE)],
        # Workers that are spawned, not forked, would run this file again.
        nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
        compiler_directives={
            "language_level": 3,
            "infer_types": True,
            "cdivision": True,
            "wraparound": False,
            "boundscheck": CHECKED,
            "nonecheck": CHECKED,
            "auto_pickle": False,
            "autotestdict": False,
            # Plain built-in methods are the cheapest to call; this keeps their signatures.
            "binding": False,
            "embedsignature": True,
            "embedsignature.format": "clinic",
        },
    ),
    options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": os.cpu_count()}},
)
