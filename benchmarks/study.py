"""The study of docs/experiments.md: all algorithms on the usual streams.

Run as a module, it writes the whole report to build/study, and resumes if it is interrupted.
"""

from functools import cache
from pathlib import Path

import click

import evermatch as em
from benchmarks import workloads
from benchmarks.reporting import Plot, Table, duration
from evermatch.cli.terminal import progress
from evermatch.experiments import plots
from evermatch.experiments.measuring import Result
from evermatch.experiments.tables import grouped, mean

ALGORITHMS = (
    "exact",
    "naive",
    "bgs-2level",
    "bgs",
    "solomon",
    "neiman-solomon",
    "lookahead",
    "random-walk:eps=0.5",
    "random-walk:eps=0.25",
    "random-walk:eps=0.1",
    "random-walk:settle=false",
    "random-walk:undo=false",
    "blossom:safe=false:lazy=true",
    "blossom:safe=false:eps=0.25",
    "gupta-peng:eps=0.1",
)
OUT = workloads.ROOT / "build" / "study"
TIMEOUT = 10.0
HEADER = ("algorithm", "streams", "an update", "against `exact`", "99%", "longest")
HEADER += ("final quality", "lowest", "mean quality")


def table_of(summary: list[Result]) -> Table:
    finished = [row for row in summary if row["ns_per_update"]]
    exact = {r["instance"]: r["ns_per_update"] for r in finished if r["algorithm"] == "exact"}
    lines = []
    for algorithm, rows in grouped(finished, "algorithm").items():
        column = {key: [row[key] for row in rows] for key in rows[0]}
        ratios = [r["ns_per_update"] / exact[r["instance"]] for r in rows if r["instance"] in exact]
        times = mean(column["ns_per_update"]), mean(column["p99_ns"]), max(column["worst_ns"])
        each, p99, longest = (duration(nanoseconds / 1e9) for nanoseconds in times)
        shares = mean(column["quality"]), min(column["quality"]), mean(column["mean_quality"])
        against = f"{mean(ratios):,.2f}x" if ratios else ""
        cells = (each, against, p99, longest, *(f"{share:.2%}" for share in shares))
        lines.append((f"`{algorithm}`", len(rows), *cells))
    return Table("Geometric means over the streams that each algorithm finished", HEADER, lines)


@cache
def run(out: Path, repeat: int, timeout: float) -> tuple[list[Result], list[Result]]:
    """The summary of the study, and that of `recompute`, which gets only the shortest stream."""
    files = [workloads.sequence_file(name) for name in workloads.usual_names()]
    settings = {"repeat": repeat, "timeout": timeout}
    shares = [0.0]
    with progress("study", lambda: shares[-1]):
        study = em.compare(
            files, ALGORITHMS, out=out, on_progress=lambda a, b: shares.append(a / b), **settings
        )
        shortest = min(files, key=lambda path: path.stat().st_size)
        baseline = em.compare(shortest, "recompute", out=out / "recompute", **settings)
    for each in study.runs + baseline.runs:
        if each["status"] not in ("ok", "timeout"):
            failure = f"{each['algorithm']} on {each['instance']}: {each['error']}"
            raise workloads.WrongAnswerError(failure)
    return study.summary, baseline.summary


def afresh() -> tuple[list[Result], list[Result]]:
    """For the performance page, which takes nothing from an earlier run."""
    return run(workloads.scratch() / "study", 1, TIMEOUT)


def table() -> Table:
    study, baseline = afresh()
    return table_of(study + baseline)


def quality() -> Plot:
    figure = plots.time_against_quality(afresh()[0])
    return Plot("Time against quality", "time-against-quality.png", figure)


def profiles() -> Plot:
    figure = plots.performance_profiles(afresh()[0])
    return Plot("Performance profiles", "performance-profiles.png", figure)


@click.command(help=__doc__)
@click.option("--repeat", default=2, show_default=True, help="Seeds.")
@click.option("--timeout", default=TIMEOUT, show_default=True, help="Seconds for one whole run.")
def main(repeat: int, timeout: float) -> None:
    workloads.say_what_is_missing()
    study, baseline = run(OUT, repeat, timeout)
    print(f"{table_of(study + baseline)}\n\nThe report is {OUT / 'report.html'}")


if __name__ == "__main__":
    main()
