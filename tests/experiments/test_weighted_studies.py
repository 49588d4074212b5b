"""`generate`, `compare` and `algorithms` with weights."""

import json

import pytest
from weighted_support import Model

import evermatch as em


def final_graph(path):
    model = Model()
    for update in em.read_updates(path, weighted=True):
        model.track(*update)
    return model


def test_random_weights_leave_the_stream_as_it_is(cli, tmp_path):
    flags = ("generate", "uniform", "--nodes", 50, "--churn", 30, "--out")
    cli(*flags, tmp_path / "plain.seq")
    result = cli(*flags, tmp_path / "heavy.seq", "--objective", "weight", "--heaviest", 9)
    updates = list(em.read_updates(tmp_path / "heavy.seq", weighted=True))
    assert [update[:3] for update in updates] == list(em.read_updates(tmp_path / "plain.seq"))
    assert {update[3] for update in updates if update[0]} == set(range(1, 10))
    assert f"weighs {final_graph(tmp_path / 'heavy.seq').best()[1]}" in result[2]


def test_a_file_keeps_the_last_weight_of_each_edge(cli, file_with, tmp_path):
    source = file_with("from,to,weight\na,b,1\nb,c,0.25\nc,d,-3\nb,a,7\nd,d,9\n")
    cli("generate", source, "--weighted", "--order", "random", "--out", tmp_path / "out.seq")
    weights = final_graph(tmp_path / "out.seq").weights
    assert weights == {frozenset((0, 1)): 7, frozenset((1, 2)): 0.25, frozenset((2, 3)): -3}
    assert cli("generate", source, "--heaviest", 5)[0] == 2


def test_compare_reports_the_share_of_the_optimal_weight(cli, file_with, tmp_path):
    path = file_with("from,to,weight\na,b,3\nb,c,4.5\nc,d,3\n")
    result = cli("compare", path, "--weighted", "--repeat", 1, "--out", tmp_path / "study")
    assert "share of the optimal weight" in result[1] and "75.00%" in result[1]
    summary = json.loads((tmp_path / "study" / "results.json").read_text())["summary"]
    assert [(row["algorithm"], row["total_weight"], row["quality"]) for row in summary] == [
        ("exact", 6, 1),
        ("anand", 4.5, 0.75),
    ]
    assert "Weight over time" in (tmp_path / "study" / "report.html").read_text()


def test_only_exact_takes_the_other_objectives(file_with):
    path = file_with("1 2 -3\n2 3 -4\n3 4 2\n")
    (row,) = em.compare(path, objective="size-then-cost", repeat=1).summary
    assert (row["size"], row["optimum"], row["quality"]) == (2, -1, 1)
    with pytest.raises(em.UnsupportedError):
        em.compare(path, "anand", objective="size-then-cost")
    with pytest.raises(em.OptionError, match="choose from exact, anand"):
        em.compare(path, "naive", weighted=True)


def test_the_weighted_algorithms_are_listed(cli):
    listed = json.loads(cli("algorithms", "--weighted", "--json")[1])
    assert [entry["name"] for entry in listed] == list(em.WEIGHTED_ALGORITHMS)
