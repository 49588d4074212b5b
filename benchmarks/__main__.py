"""Measure the tables and plots of docs/performance.md, while the machine does nothing else.

NAMES are suites, or single benchmarks such as dense.small: see benchmarks/suites.py.
"""

import os
import subprocess
import sys
import time
import traceback
from importlib import import_module
from pathlib import Path

import click

from benchmarks import pages, workloads
from benchmarks.reporting import Plot, Table
from benchmarks.suites import ON_OWN_FILES, PUBLISHED, SUITES, benchmarks_of

BUILD = workloads.ROOT / "build"
SKIPPED = 3
"""The exit code of a suite in which nothing failed, but something was unavailable."""
OUTCOMES = {0: "done", SKIPPED: "skipped, or partly"}


def run_here(benchmarks: list[str], publish: bool) -> int:
    """The exit code. One that fails does not stop the others."""
    code = 0
    for name in benchmarks:
        module, function = name.split(".")
        try:
            result = getattr(import_module(f"benchmarks.{module}"), function)()
            if publish:
                pages.publish(name, result)
            is_plot = isinstance(result, Plot)
            print(f"\n{name}: {pages.save(result, BUILD / 'figures') if is_plot else result}")
        except workloads.UnavailableError as reason:
            print(f"\n{name}: skipped, {reason}")
            code = code or SKIPPED
        except Exception:
            print(f"\n{name}: FAILED\n{traceback.format_exc()}")
            code = 1
    return code


def run_apart(suite: str, options: list[str]) -> tuple[str, float]:
    """The outcome and the seconds. Byte code is kept, as it is for an installed package."""
    settings = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(BUILD / "pycache")}
    command = [sys.executable, "-u", "-m", "benchmarks", "--here", *options, suite]
    start = time.perf_counter()
    code = subprocess.call(command, env=os.environ | settings)
    return OUTCOMES.get(code, "FAILED"), time.perf_counter() - start


@click.command(help=__doc__)
@click.argument("names", nargs=-1, metavar="[NAMES]...")
@click.option("--publish", is_flag=True, help="Write the results into the docs and the README.")
@click.option(
    "--file",
    "files",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Replay this file instead of the reference streams.",
)
@click.option(
    "--cap",
    default=workloads.settings.cap,
    type=click.FloatRange(0, min_open=True),
    show_default=True,
    help="Seconds for one replay by a peer.",
)
@click.option("--here", is_flag=True, help="Run in this process, as for a profiler.")
def main(
    names: tuple[str, ...], publish: bool, files: tuple[Path, ...], cap: float, here: bool
) -> None:
    suites = names or (ON_OWN_FILES if files else PUBLISHED)
    chosen = benchmarks_of(*suites)
    if unknown := set(chosen) - set(benchmarks_of(*SUITES)):
        raise click.UsageError(f"there is no {min(unknown)}; the suites are {', '.join(SUITES)}")
    if publish and (files or set(chosen) - set(benchmarks_of(*PUBLISHED))):
        raise click.UsageError("the pages have no place for own files or for the optional suites")
    if here:
        workloads.settings.files, workloads.settings.cap = files, cap
        sys.exit(run_here(chosen, publish))

    if not files:
        workloads.say_what_is_missing()
    for name in chosen if publish else ():
        pages.publish(name, None)
    options = [f"--cap={cap}", *(f"--file={path}" for path in files), *["--publish"] * publish]
    runs = {}
    for suite in suites:
        runs[suite] = outcome, seconds = run_apart(suite, options)
        print(f"\n[{suite}: {outcome} after {seconds:.0f} s]", flush=True)
    rows = [[suite, outcome, f"{seconds:,.0f}"] for suite, (outcome, seconds) in runs.items()]
    rows.append(["all", "", f"{sum(seconds for _, seconds in runs.values()):,.0f}"])
    print(f"\n{Table('The run', ['suite', 'outcome', 'seconds'], rows)}")
    sys.exit(any(outcome == "FAILED" for outcome, _ in runs.values()))


if __name__ == "__main__":
    main()
