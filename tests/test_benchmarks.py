"""The benchmarks have streams to run on in a plain clone, and fill their places in the manual."""

import ast
from collections import Counter

import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

import evermatch as em
from benchmarks import __main__ as runner
from benchmarks import events, machine, pages, study, workloads
from benchmarks.reporting import Plot, Table, duration
from benchmarks.suites import PUBLISHED, SUITES, benchmarks_of

PAGE = "Before\n<!-- a.b -->\nold\n<!-- end -->\nBetween\n"
PAGE += "<!-- machine.description -->\nold\n<!-- end -->\n"


@pytest.fixture(autouse=True)
def plain_clone(monkeypatch, tmp_path):
    monkeypatch.setattr(workloads, "SHARED", tmp_path / "shared")
    monkeypatch.setattr(workloads, "CACHE", tmp_path / "streams")


def test_the_streams_are_generated_and_clean():
    assert set(workloads.usual_names()) <= set(workloads.GENERATED)
    updates = np.load(workloads.reference("market-churn").path)
    assert em.DynamicMatching().apply(updates).applied == len(updates) == 110_000


def test_the_real_streams_are_left_out_with_their_sources(capsys):
    workloads.say_what_is_missing()
    said = capsys.readouterr().out
    for name in workloads.REAL:
        assert any(name in line and "https://" in line for line in said.splitlines())
        with pytest.raises(workloads.UnavailableError):
            workloads.reference(name)


def test_the_study_leaves_out_the_runs_that_did_not_finish():
    figures = {"p99_ns": 2500, "worst_ns": 3e6, "quality": 0.5, "mean_quality": 0.25}
    summary = [
        {"instance": "a", "algorithm": "exact", "ns_per_update": 400, **figures},
        {"instance": "a", "algorithm": "naive", "ns_per_update": 100, **figures},
        {"instance": "b", "algorithm": "naive", "ns_per_update": None},
    ]
    lines = study.table_of(summary).markdown().splitlines()
    assert (
        "| `naive` | 1 | 100 ns | 0.25x | 2.50 µs | 3.00 ms | 50.00% | 50.00% | 25.00% |" in lines
    )


def test_each_published_benchmark_has_one_place_and_each_place_a_benchmark():
    assert Counter(name for name, _ in pages.places()) == Counter(benchmarks_of(*PUBLISHED))
    ends = sum(page.read_text("utf-8").count("<!-- end -->") for page in pages.PAGES)
    assert ends == len(pages.places())


@pytest.mark.parametrize("name", benchmarks_of(*SUITES))
def test_each_benchmark_needs_no_argument_and_returns_a_table_or_a_plot(name):
    """From the source, since most of them import peers that the tests do not install."""
    module, function = name.split(".")
    source = ast.parse((workloads.ROOT / "benchmarks" / f"{module}.py").read_text("utf-8"))
    (found,) = (x for x in source.body if isinstance(x, ast.FunctionDef) and x.name == function)
    assert len(found.args.args) == len(found.args.defaults)
    assert ast.unparse(found.returns) in ("Table", "Plot")


def test_no_table_of_figures_on_the_performance_page_is_written_by_hand():
    prose = pages.PLACE.sub("", pages.PAGES[0].read_text("utf-8"))
    assert "--:" not in prose and "![" not in prose


@pytest.fixture
def page(monkeypatch, tmp_path):
    monkeypatch.setattr(pages, "PAGES", [tmp_path / "page.md"])
    monkeypatch.setattr(pages, "FIGURES", tmp_path / "figures")
    pages.PAGES[0].write_text(PAGE)
    return pages.PAGES[0]


def test_publishing_changes_its_own_place_and_nothing_else(page):
    pages.publish("a.b", Table("Title", ["name", "by", "time"], [[r"\1", "x", "2 s"], ["mean"]]))
    table = "| name | by | time |\n| --- | --- | --: |\n| \\1 | x | 2 s |\n| mean |  |  |"
    assert page.read_text() == PAGE.replace("old", table, 1)
    pages.publish("a.b", Plot("Title", "a.png", Figure()))
    assert page.read_text() == PAGE.replace("old", "![Title](figures/a.png)", 1)
    assert (page.parent / "figures" / "a.png").read_bytes().startswith(b"\x89PNG")


def test_a_failure_is_reported_and_does_not_stop_the_next_benchmark(page, capsys):
    assert runner.run_here(["a.b", "machine.description"], publish=True) == 1
    assert "a.b: FAILED" in capsys.readouterr().out
    assert machine.description().markdown() in page.read_text()


def test_a_suite_that_fails_leaves_no_earlier_figures(page, monkeypatch):
    monkeypatch.setattr(runner, "run_apart", lambda suite, options: ("FAILED", 2.0))
    result = CliRunner().invoke(runner.main, ["--publish", "machine"])
    assert result.exit_code == 1 and "| machine | FAILED | 2 |" in result.output
    assert page.read_text() == pages.NOT_MEASURED.join(PAGE.rsplit("old", 1))


@pytest.mark.parametrize(
    ("seconds", "shown"),
    [
        (4.4e-7, "440 ns"),
        (9.996e-4, "1.00 ms"),
        (0.0254, "25.4 ms"),
        (1, "1.00 s"),
        (82.4, "82.4 s"),
    ],
)
def test_a_time_has_three_digits(seconds, shown):
    assert duration(seconds) == shown


@pytest.mark.parametrize("kind", [em.WeightedMatching, em.Assignment])
@pytest.mark.parametrize("make", [events.edge_updates, events.node_events])
def test_an_event_does_not_count_the_pair_that_it_takes_away(kind, make, monkeypatch):
    monkeypatch.setattr(events, "EDGES", 50)
    monkeypatch.setattr(events, "NODES", 50)
    separate = np.column_stack([np.arange(50), np.arange(50, 100), np.ones(50, int)])
    matching = kind(separate)
    cost = events.cost_of(matching, make(matching, separate, np.random.default_rng(0)))
    assert cost.moved == 0 and 50 - events.AWAY <= matching.size < 50
