import csv
import json
import re
import statistics
import sys

import numpy as np
import pytest

import evermatch as em
from evermatch.experiments import measuring, plots
from evermatch.runtime import engine_view

MIDDLE_LAST = "b c\na b\nc d\n"
QUICK = {"repeat": 1, "jobs": 2}


@pytest.fixture
def launched(monkeypatch):
    """The tasks that really ran."""
    tasks, run = [], measuring.Launcher.run

    def spy(self, task, *rest):
        tasks.append(task)
        return run(self, task, *rest)

    monkeypatch.setattr(measuring.Launcher, "run", spy)
    return tasks


def test_the_measures(file_with):
    study = em.compare(file_with(MIDDLE_LAST), ["exact", "naive"], repeat=2, jobs=2)
    exact, naive = study.summary
    assert [run["seed"] for run in study.runs] == [0, 1, 0, 1]
    assert (exact["quality"], exact["pairs_changed"]) == (1, pytest.approx(4))
    assert (naive["quality"], naive["mean_quality"]) == pytest.approx((0.5, 2.5 / 3))
    times = [run["ns_per_update"] for run in study.runs[:2]]
    assert exact["ns_per_update"] == pytest.approx(statistics.geometric_mean(times))
    assert all(0 < run["p99_ns"] <= run["worst_ns"] for run in study.runs)


def test_the_command_writes_all_its_files(cli, file_with, tmp_path):
    files = [file_with(MIDDLE_LAST, "=<img src=x>$_{$[red].txt"), file_with("1 2\n", "two.txt")]
    algorithms = "exact,random-walk:eps=0.5,settle=false,random-walk:eps=1:settle=false"
    out = tmp_path / "out"
    code, table, _ = cli("compare", *files, "--algorithms", algorithms, "--repeat", 1, "--out", out)
    assert code == 0 and "[red]" in table and "random-walk:eps=0.5:settle=false" in table
    with (out / "results.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 6 and rows[0]["instance"].startswith("'=")
    assert rows[0]["evermatch"] == em.__version__
    assert json.loads((out / "results.json").read_text())["environment"]["numpy"] == np.__version__
    report = (out / "report.html").read_text()
    assert "&lt;img src=x&gt;" in report
    assert re.findall(r'<img [^>]*src="?(\w+)', report) == ["data"] * 4


def test_algorithms_can_be_named_one_by_one(cli, file_with, tmp_path, launched):
    options = ["-a", "naive", "--algorithm", "random-walk:eps=0.5", "--algorithms", "exact"]
    code, _, _ = cli("compare", file_with(MIDDLE_LAST), *options, "--repeat", 1, "--out", tmp_path)
    assert code == 0
    assert [task["algorithm"] for task in launched] == ["exact", "naive", "random-walk"]
    assert "effect of eps" not in (tmp_path / "report.html").read_text()


def test_no_two_algorithms_share_a_colour():
    row = {"instance": "x", "ns_per_update": 5, "mean_quality": 1}
    figure = plots.time_against_quality([row | {"algorithm": f"a{i}"} for i in range(30)])
    assert len({line.get_color() for line in figure.axes[0].lines}) == 30


def test_a_study_resumes_but_never_serves_a_stale_result(
    file_with, tmp_path, launched, monkeypatch
):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)  # also: a report without the extra
    path, out = file_with(MIDDLE_LAST), tmp_path / "out"

    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        em.compare(path, "exact,naive,bgs", out=out, repeat=1, on_progress=interrupt)

    def new_runs(algorithms, **keywords):
        launched.clear()
        study = em.compare(path, algorithms, out=out, repeat=1, **keywords)
        assert "evermatch[plot]" in study.notes[-1]
        return [task["algorithm"] for task in launched]

    assert new_runs("exact,naive,bgs") == ["naive", "bgs"]
    assert new_runs("exact,naive,exact:stable=false") == []
    assert new_runs("exact,exact:stable=true") == ["exact"]
    assert new_runs("exact", seed=5) == new_runs("exact", bipartite=True) == ["exact"]
    path.write_text(MIDDLE_LAST + "d e\n")
    assert new_runs("exact") == ["exact"]
    for stored in (out / "runs").iterdir():
        stored.write_text("{")
    assert new_runs("exact") == ["exact"]


def test_runs_that_time_out_or_are_refused_do_not_stop_the_others(file_with, tmp_path):
    path = file_with("".join(f"{i // 50} {i}\n" for i in range(200_000)))
    algorithms = "recompute,random-walk:eps=0.25:repetitions=theory,naive"
    study = em.compare(path, algorithms, timeout=8, out=tmp_path, **QUICK)
    assert [run["status"] for run in study.runs] == ["timeout", "refused", "ok"]
    assert "recompute on graph.txt: timeout" in (tmp_path / "report.html").read_text()


def test_a_run_that_dies_is_shown_and_tried_again_next_time(file_with, tmp_path, monkeypatch):
    path = file_with(MIDDLE_LAST)
    with monkeypatch.context() as patch:
        patch.setattr(measuring, "CHILD", "import os; os._exit(7)")
        (run,) = em.compare(path, "exact", out=tmp_path, **QUICK).runs
    assert (run["status"], run["error"]) == ("died", "exit code 7")
    assert em.compare(path, "exact", out=tmp_path, **QUICK).runs[0]["status"] == "ok"


def test_a_promise_broken_only_in_mid_stream_is_caught(monkeypatch):
    monkeypatch.setattr(engine_view, "guarantee", lambda _: em.Guarantee(True, 1.0))
    updates = np.array([[1, 1, 2], [1, 0, 1], [1, 2, 3], [0, 2, 3]])
    with pytest.raises(em.VerificationError, match="after update 3"):
        measuring.measure(updates, "naive", {}, 0)


@pytest.mark.parametrize(
    "keywords",
    [{"algorithms": "best"}, {"algorithms": "naive:eps=1"}, {"repeat": 0}, {"timeout": -1}],
)
def test_bad_requests_fail_before_any_run(file_with, launched, keywords):
    with pytest.raises(em.OptionError):
        em.compare(file_with(MIDDLE_LAST), **keywords)
    assert not launched


def test_an_input_is_never_overwritten(file_with, tmp_path):
    with pytest.raises(em.OptionError, match="overwrite"):
        em.compare(file_with(MIDDLE_LAST, "results.csv"), out=tmp_path)
