"""The figures. Series differ in marker and dash as well as in colour."""

import io
import math
import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evermatch.errors import OptionError
from evermatch.experiments.measuring import Result
from evermatch.experiments.tables import grouped, is_weighted, mean, slowdowns
from evermatch.support.atomic import atomic_write
from evermatch.support.extras import require

Figure: TypeAlias = Any
Axes: TypeAlias = Any

# Okabe and Ito's, which suit colour-blind readers.
COLOURS = ("#000000", "#E69F00", "#0072B2", "#009E73", "#D55E00", "#56B4E9", "#CC79A7")
MARKERS = "*os^DvPX<>hp"
DASHES = ("-", "--", ":", "-.")
FORMATS = ("png", "svg", "pdf")
MOST_POINTS = 4000
LONGEST_TITLE = 48


def check_target(path: Path) -> None:
    require("matplotlib", "plot", "Plotting")
    if path.suffix.lower()[1:] not in FORMATS:
        raise OptionError(f"the name of a plot must end in .{', .'.join(FORMATS)}: {path}")


def render(figure: Figure, kind: str) -> bytes:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a file name in another script
        figure.savefig(image, format=kind, dpi=130)
    return image.getvalue()


def save(figure: Figure, path: Path) -> None:
    with atomic_write(path) as file:
        file.write(render(figure, path.suffix.lower()[1:]))


def size_of_one_run(name: str, algorithm: str, sizes: NDArray[np.int32]) -> Figure:
    figure, (axes,) = _figure(1, 1, 8, 4.5)
    points = np.unique(np.linspace(0, len(sizes), MOST_POINTS).astype(int))
    axes.plot(points, np.append(0, sizes)[points], color=COLOURS[2])
    _label(axes, "updates", "pairs", f"{_short(name)}, {algorithm}")
    _count_in_integers(axes.xaxis, axes.yaxis)
    axes.set_ylim(bottom=0)
    return figure


def quantity(records: list[Result]) -> str:
    """What a study holds to the optimum."""
    return "weight" if is_weighted(records) else "size"


def time_against_quality(summary: list[Result]) -> Figure:
    figure, (axes,) = _figure(1, 1, 10, 5)
    for index, (algorithm, rows) in enumerate(grouped(summary, "algorithm").items()):
        finished = [row for row in rows if row["ns_per_update"]]
        time, quality = (
            mean(r[key] for r in finished) for key in ("ns_per_update", "mean_quality")
        )
        if time and quality:
            partial = f" ({len(finished)} of {len(rows)})" if len(finished) < len(rows) else ""
            style = _style(index) | {"linestyle": "", "markersize": 10, "alpha": 0.85}
            axes.plot([time / 1e3], [100 * quality], label=algorithm + partial, **style)
    _log_scale(axes, "x")
    _label(
        axes,
        "time per update (microseconds)",
        f"{quantity(summary)} along the stream (% of the optimum)",
    )
    return _with_legend(figure, "right")


def performance_profiles(summary: list[Result]) -> Figure:
    figure, (speed, quality) = _figure(1, 2, 10, 5.5)
    count = len(grouped(summary, "instance"))
    ratios = slowdowns(summary)
    shortfalls = {
        algorithm: [100 * (1 - row["quality"]) for row in rows if row["quality"] is not None]
        for algorithm, rows in grouped(summary, "algorithm").items()
    }
    times = {algorithm: list(ratio.values()) for algorithm, ratio in ratios.items()}
    for axes, series, best in ((speed, times, 1), (quality, shortfalls, 0)):
        end = 1.1 * max(max(values, default=1) for values in [*series.values(), [1]])
        for index, (algorithm, values) in enumerate(series.items()):
            steps = [best, *sorted(values), end]
            shares = 100 / count * np.array([0, *range(1, len(values) + 1), len(values)])
            marked = {"markevery": list(range(1, len(values) + 1))}
            axes.step(steps, shares, where="post", label=algorithm, **_style(index), **marked)
        axes.set_ylim(-3, 103)
    _log_scale(speed, "x")
    _label(speed, "at most this many times slower than the fastest", "% of instances", "Time")
    _label(quality, "at most this % below the optimum", "", f"Final {quantity(summary)}")
    return _with_legend(figure, "lower")


def size_over_time(runs: list[Result]) -> Figure:
    """Per instance: the optimum on the left, and on the right each algorithm's share of it."""
    order = list(grouped(runs, "algorithm"))
    key, unit = ("total_weight", "weight") if is_weighted(runs) else ("size", "pairs")
    instances = grouped((run for run in runs if run["status"] == "ok"), "instance")
    figure, panels = _figure(len(instances), 2, 10, 1.3 + 2.7 * len(instances))
    for row, (instance, finished) in enumerate(instances.items()):
        absolute, relative = panels[2 * row : 2 * row + 2]
        updates, optimum = (
            np.array(finished[0]["curve"][name], float) for name in ("update", "optimum")
        )
        absolute.fill_between(updates, optimum, color="#dddddd")
        for algorithm, seeds in grouped(finished, "algorithm").items():
            sizes = np.mean([run["curve"][key] for run in seeds], axis=0)
            share = np.divide(sizes, optimum, out=np.ones(len(sizes)), where=optimum > 0)
            index = order.index(algorithm)
            spacing = {"markevery": (index * 3 % len(sizes), 50), "markersize": 5, "linewidth": 1}
            absolute.plot(updates, sizes, **_style(index) | spacing)
            relative.plot(updates, 100 * share, label=algorithm, **_style(index) | spacing)
        _label(absolute, "updates", f"{unit} (grey: optimum)", _short(instance))
        _label(relative, "updates", "% of the optimum")
        _count_in_integers(absolute.xaxis, relative.xaxis, *[absolute.yaxis] * (key == "size"))
    return _with_legend(figure, "upper")


def effect_of_eps(summary: list[Result]) -> Figure | None:
    """None unless some algorithm was run with several values of eps and all else the same."""
    families: dict[str, dict[float, list[Result]]] = defaultdict(lambda: defaultdict(list))
    for row in summary:
        if row["options"].get("eps") and row["ns_per_update"]:
            parts = (part for part in row["algorithm"].split(":") if not part.startswith("eps="))
            families[":".join(parts)][row["options"]["eps"]].append(row)
    figure, (speed, quality) = _figure(1, 2, 10, 4.5)
    shown = set()
    for index, (family, by_eps) in enumerate(families.items(), 1):
        common = set.intersection(*({row["instance"] for row in rows} for rows in by_eps.values()))
        if len(by_eps) > 1 and common:
            shown.update(values := sorted(by_eps))
            for axes, key, scale in (
                (speed, "ns_per_update", 1e-3),
                (quality, "mean_quality", 100),
            ):
                means = [mean(r[key] for r in by_eps[x] if r["instance"] in common) for x in values]
                axes.plot(values, scale * np.array(means), label=family, **_style(index))
    _log_scale(speed, "y")
    _label(speed, "eps", "time per update (microseconds)")
    _label(quality, "eps", "size along the stream (% of the optimum)")
    for axes in (speed, quality):
        axes.set_xscale("log")
        axes.set_xticks(sorted(shown), [f"{eps:g}" for eps in sorted(shown)])
        axes.set_xticks([], minor=True)
    return _with_legend(figure, "lower") if shown else None


def _figure(rows: int, columns: int, width: float, height: float) -> tuple[Figure, Sequence[Axes]]:
    module = require("matplotlib.figure", "plot", "Plotting")
    figure = module.Figure((width, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


@cache
def colours(count: int) -> tuple[str, ...]:
    """All different. After COLOURS, each is the farthest from those before it, and not pale."""
    chosen = [list(bytes.fromhex(colour[1:])) for colour in COLOURS[:count]]
    candidates = np.array([rgb for rgb in product(range(0, 256, 17), repeat=3) if _is_dark(rgb)])
    while len(chosen) < count:
        distances = ((candidates[:, None] - np.array(chosen)) ** 2 * (2, 4, 3)).sum(axis=2)
        chosen.append(candidates[distances.min(axis=1).argmax()].tolist())
    return tuple(f"#{bytes(rgb).hex().upper()}" for rgb in chosen)


def _is_dark(rgb: tuple[int, ...]) -> bool:
    red, green, blue = rgb
    return 0.3 * red + 0.59 * green + 0.11 * blue < 170


def _style(index: int) -> dict[str, Any]:
    return {
        "color": colours(index + 1)[index],
        "marker": MARKERS[index % len(MARKERS)],
        "linestyle": DASHES[index // len(COLOURS) % len(DASHES)],
        "zorder": 3 if index == 0 else 2,
    }


def _short(name: str) -> str:
    name = "".join(c if c.isprintable() else "?" for c in name)
    return name if len(name) <= LONGEST_TITLE else f"...{name[-LONGEST_TITLE:]}"


def _label(axes: Axes, x: str, y: str, title: str = "") -> None:
    axes.set(xlabel=x, ylabel=y)
    axes.set_title(title, loc="left", parse_math=False)
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)


def _log_scale(axes: Axes, which: str) -> None:
    ticker = require("matplotlib.ticker", "plot", "Plotting")
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    low, high = axis.get_view_interval()
    decades = math.log10(high / low)
    marks = (1,) if decades > 3 else (1, 2, 5) if decades > 0.8 else range(1, 10)
    axis.set_major_locator(ticker.LogLocator(subs=tuple(marks)))
    axis.set_major_formatter("{x:,g}")
    axis.set_minor_formatter(ticker.NullFormatter())


def _count_in_integers(*axes: Any) -> None:
    ticker = require("matplotlib.ticker", "plot", "Plotting")
    for axis in axes:
        axis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 2.5, 5, 10], integer=True))
        axis.set_major_formatter("{x:,.0f}")


def _with_legend(figure: Figure, side: str) -> Figure:
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    place, columns = (
        ("outside right upper", 1) if side == "right" else (f"outside {side} center", 3)
    )
    figure.legend(entries.values(), entries, loc=place, ncols=columns, frameon=False)
    return figure
