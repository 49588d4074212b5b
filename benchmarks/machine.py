"""What a run was made on, and against."""

from contextlib import suppress
from datetime import date
from importlib import metadata

from benchmarks.reporting import Table
from evermatch.experiments.machine import environment

PEERS = ("chszlablib", "dask", "fastlap", "lapcpp", "networkit", "networkx", "ortools", "pandas")
PEERS += ("POT", "py-lap-solver", "rustworkx", "scipy")


def description() -> Table:
    versions = []
    for peer in PEERS:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{peer} {metadata.version(peer)}")
    known = environment()
    rows = [
        ["machine", "{processor}, {cores} cores, {memory_gib} GiB, {system}".format(**known)],
        ["software", "evermatch {evermatch}, Python {python}, NumPy {numpy}".format(**known)],
        ["peers", ", ".join(versions)],
    ]
    return Table("The machine", ["run of", str(date.today())], rows)
