"""What a benchmark returns, which is a table or a plot; a timer; and the formats of figures."""

import re
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import geometric_mean
from typing import Any

FIGURE = re.compile(r"$|(over )?[-+]?\d")
"""Matches a cell that is empty or starts as a number does."""


@dataclass(frozen=True)
class Table:
    title: str
    """For the terminal. A page introduces the table in its own words."""
    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def markdown(self) -> str:
        """Rows that are too short end in empty cells."""
        width = len(self.header)
        body = [[*map(str, row), *[""] * (width - len(row))] for row in self.rows]
        numeric = [i and all(FIGURE.match(row[i]) for row in body) for i in range(width)]
        rule = ["--:" if is_numeric else "---" for is_numeric in numeric]
        return "\n".join(f"| {' | '.join(row)} |" for row in (self.header, rule, *body))

    def __str__(self) -> str:
        return f"{self.title}\n\n{self.markdown()}"


@dataclass(frozen=True)
class Plot:
    title: str
    file_name: str
    figure: Any


def best_times(*contenders: Callable[[], object], rounds: int = 5) -> list[float]:
    """The least seconds of each. They take turns, so that a slow moment hits them alike."""
    best = [float("inf")] * len(contenders)
    for _ in range(rounds):
        for index, contender in enumerate(contenders):
            start = time.perf_counter()
            contender()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def duration(seconds: float) -> str:
    """To three digits, in the unit that suits it."""
    seconds = float(f"{seconds:.3g}")
    for unit, size in (("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3)):
        if round(seconds / size) < 1000:
            return f"{seconds / size:#.3g}".rstrip(".") + f" {unit}"
    return f"{seconds:,.{2 if seconds < 10 else 1}f} s"


def ratio(value: float) -> str:
    return f"{value:,.{2 if value < 3 else 1 if value < 30 else 0}f}x"


def mean_ratio(values: Iterable[float]) -> str:
    return ratio(geometric_mean(values))


def share_of_solve(seconds: float, solve: float) -> str:
    return f"1/{solve / seconds:,.{1 if solve < 10 * seconds else 0}f}"
