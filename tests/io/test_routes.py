"""Files, the stream, frames and the parts of `solve` read a table alike."""

import json
import random

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import evermatch as em
from evermatch.io.live.parsing import parser_for
from evermatch.io.parts.files import FileParts

ENDS = [("source", "target"), ("left", "right"), ("From", "To"), ("paper", "reviewer")]
WEIGHTS = ["weight", "Weight", "score", "cost", "rank", "Travel cost"]
SCORES = [("ann", "p1", 9), ("ann", "p2", 7), ("bo", "p1", 8)]


def edges_of(updates):
    return sorted(tuple(update[1:]) for update in updates)


def streamed(lines, **flags):
    parser = parser_for(flags)
    return [update for line in lines for update in parser.parse(line)]


def in_parts(path):
    batches = list(FileParts([path], None, None).batches())
    return sorted(x for b in batches for x in zip(b.first.tolist(), b.second.tolist(), strict=True))


@pytest.mark.parametrize("seed", range(40))
def test_a_random_table_by_all_four_routes(tmp_path, seed):
    rng = random.Random(seed)
    pairs = rng.sample([(u, v) for u in range(9) for v in range(9)], rng.randint(6, 40))
    edges = sorted((u, v, rng.randint(0, 50) / rng.choice([1, 4])) for u, v in pairs)
    ends = rng.choice(ENDS)
    frame = pd.DataFrame(edges, columns=[*ends, rng.choice(WEIGHTS)]).assign(
        time=range(len(edges)), note="new"
    )
    names = list(frame.columns[: rng.randint(3, 5)])
    rng.shuffle(names)
    if ends == ENDS[-1] and names.index(ends[0]) > names.index(ends[1]):  # the first is on the left
        edges = sorted((v, u, w) for u, v, w in edges)
    frame = frame[names]
    frame.to_csv(text := tmp_path / "t.csv", index=False)
    frame.to_parquet(typed := tmp_path / "t.parquet")
    flags = {"weighted": True, "bipartite": True}
    assert edges_of(streamed(text.read_text().splitlines(), **flags)) == edges
    for path in (text, typed):
        assert edges_of(em.read_updates(path, **flags)) == edges
        assert in_parts(path) == [edge[:2] for edge in edges]
    for given in (frame, pl.from_pandas(frame)):
        assert sorted(em.Assignment(given).weighted_edges()) == edges
        assert sorted(em.BipartiteMatching(given).edges()) == [edge[:2] for edge in edges]


LONG = pd.DataFrame(SCORES, columns=["reviewer", "paper", "score"])
LISTS = {"reviewer": ["ann", "bo"], "papers": [["p1", "p2"], ["p1"]]}


@pytest.mark.parametrize(
    "frame",
    [
        LONG.set_index(["reviewer", "paper"]),
        LONG.set_index(["reviewer", "paper"])["score"],
        LONG.set_index("reviewer"),
        LONG.sort_values("score"),
        pd.DataFrame(SCORES),
        pd.DataFrame(LISTS | {"score": [[9, 7], [8]]}),
        pl.DataFrame(LISTS | {"score": [[9, 7], [8]]}),
    ],
)
def test_frames_of_scores(frame):
    assert sorted(em.Assignment(frame).weighted_edges()) == SCORES


def test_frames_of_ends():
    pairs = [edge[:2] for edge in SCORES]
    swapped = pd.DataFrame([pair[::-1] for pair in pairs], columns=["right", "left"])
    for frame in (swapped, swapped.set_index("left"), LONG.set_index("reviewer")):
        assert em.BipartiteMatching(frame).edges() == pairs
    shared = em.Assignment(pd.DataFrame(LISTS | {"score": [5, 6]}))
    assert [w for _, _, w in shared.weighted_edges()] == [5, 5, 6]


FLOATS = np.array([[0.5, 0.25, 1.5], [2.5, 0.75, 3.5]])


@pytest.mark.parametrize(
    "matrix",
    [
        FLOATS,
        FLOATS.tolist(),
        pd.DataFrame(FLOATS),
        pd.DataFrame([[1, 2, 3], [4, 5, 6]], ["ann", "bo"]),
        pd.DataFrame([[1, 2, 3], [4, 5, 6]], ["ann", "bo"], ["Law", "Art", "Bio"]),
        pd.DataFrame([[1, 2, 3], [4, 5, 6]], ["ann", "bo"], ["Driver", "Cook", "Nurse"]),
        pd.DataFrame({"name": ["ann", "bo"], "Law": [1, 2], "Art": [3, 4]}),
    ],
)
def test_a_matrix_with_three_columns_is_not_edges(matrix):
    with pytest.raises(em.InputError, match="from_matrix"):
        em.Assignment(matrix)


@pytest.mark.filterwarnings("ignore:.*name that with weight=")
@pytest.mark.parametrize("library", [pd, pl])
@pytest.mark.parametrize(
    "names", ["p q n", "x y z", "Wer Was Wieviel", "driver zone eta", "worker task days"]
)
def test_three_columns_under_any_headings_are_edges(library, names):
    edges = [("ann", 1, 3), ("bo", 2, 5), ("cy", 3, 4)]
    frame = library.DataFrame(dict(zip(names.split(), zip(*edges, strict=True), strict=True)))
    assert sorted(em.Assignment(frame).weighted_edges()) == edges
    assert em.WeightedMatching(frame).total_weight == 12


def test_an_end_in_an_index_of_any_name():
    frame = pd.DataFrame({"Wer": ["ann", "bo"], "Was": ["p1", "p2"], "fit": [0.5, 1.5]})
    assert em.Assignment(frame.set_index("Wer")).edges() == [("ann", "p1"), ("bo", "p2")]
    with pytest.raises(em.InputError, match="select the two"):
        em.BipartiteMatching(frame.set_index("Wer"))


def test_a_frame_of_marks_has_no_limits_or_unknown_words_as_edges():
    marks = pd.DataFrame([[1, 0, 1], [0, 1, 0], [2, 1, 2]], ["ann", "bo", "Capacity"], [*"ABC"])
    assert em.BipartiteMatching(marks).edges() == [("ann", "A"), ("ann", "C"), ("bo", "B")]
    with pytest.raises(em.InputError, match="neither a mark"):
        em.BipartiteMatching(marks[:2].map({1: "tak", 0: "nie"}.get))


def test_edges_that_alone_lack_a_weight_get_a_word():
    with pytest.warns(UserWarning, match="1 of 2 edges have no weight"):
        em.WeightedMatching([("a", "b", {"weight": 3}), ("c", "d", {})])
    parser = parser_for({"weighted": True})
    for line in ('{"u": 1, "v": 2, "weight": 3}', '{"u": 3, "v": 4}', '{"v": 5, "u": 6}'):
        parser.parse(line)
    assert parser.notes == ["an edge that is added without a weight weighs 1"]


@pytest.mark.parametrize(
    ("lines", "edges"),
    [
        (["cost,alumno,tema", "83,1,2"], [(1, 2, 83)]),
        (["eta,worker,shift,seen", "4.5,1,am,2026-03-01"], [(1, "am", 4.5)]),
        (["id,Rank 1,Rank 2", "7,Law,Art"], [(7, "Art", 2), (7, "Law", 1)]),
    ],
)
def test_a_stream_knows_a_header_by_the_word_over_its_weights(lines, edges):
    assert edges_of(streamed(lines, objective="size-then-cost", bipartite=True)) == edges


def test_the_rows_of_a_matrix():
    def edges(frame, **keywords):
        return sorted(em.Assignment.from_matrix(frame, **keywords).weighted_edges())

    named = pd.DataFrame({"who": ["ann", "bo"], "p1": [9, 8], "p2": [7, None]})
    assert edges(named.sort_values("p1")) == SCORES
    assert edges(named.fillna(np.inf), objective="size-then-cost") == SCORES
    assert edges(named.fillna(-np.inf)) == SCORES
    assert edges(pd.DataFrame({"worker_id": [17], "p1": [3]})) == [(17, "p1", 3)]
    assert edges(LONG.pivot_table("score", "reviewer", "paper", "sum", margins=True)) == SCORES
    with pytest.raises(em.InputError, match="ids or scores"):
        edges(pd.DataFrame({"driver": [17, 3], "cook": [3, 4]}))
    with pytest.raises(em.InputError, match="ids or scores"):
        edges(pd.DataFrame({"Wer": [17, 3], "T1": [3, 4], "T2": [5, 6]}))
    assert edges(pl.DataFrame({"": [17], "p1": [3]})) == [(17, "p1", 3)]
    with pytest.raises(em.InputError, match="'Seats' may hold limits"):
        edges(pd.DataFrame({"p1": [1, 9]}, ["Seats", "ann"]))


@pytest.mark.parametrize("key", ["worker", "shift"])
def test_the_keys_of_folders_are_columns(tmp_path, key):
    pd.DataFrame({"worker": [1, 2], "shift": [7, 8]}).to_parquet(
        tmp_path / "n", partition_cols=[key]
    )
    assert edges_of(em.read_updates(tmp_path / "n")) == in_parts(tmp_path / "n") == [(1, 7), (2, 8)]
    texts = pd.DataFrame({"worker": ["007", "7"], "shift": ["01", "1"]})
    texts.to_parquet(tmp_path / "t", partition_cols=[key])
    assert edges_of(em.read_updates(tmp_path / "t")) == [("007", "01"), ("7", "1")]


def test_solve_refuses_removals_and_says_its_columns(cli, tmp_path):
    log = pd.DataFrame({"u": [1, 1], "v": [2, 2], "what": ["add", "remove"]})
    log.to_csv(tmp_path / "log.csv", index=False)
    log.to_parquet(tmp_path / "log", partition_cols=["what"])
    for name in ("log.csv", "log"):
        assert "operations" in cli("solve", tmp_path / name)[2]
    code, _, err = cli("solve", tmp_path / "log.csv", "--columns", "v,u")
    assert code == 0 and "ends: v and u; ignored: what" in err


@pytest.mark.parametrize("columns", [[], ["u", "v"]])
def test_an_empty_first_part(tmp_path, columns):
    pd.DataFrame(columns=columns).to_parquet(tmp_path / "part.0.parquet")
    pd.DataFrame({"u": [1], "v": [2]}).to_parquet(tmp_path / "part.1.parquet")
    assert edges_of(em.read_updates(tmp_path)) == in_parts(tmp_path) == [(1, 2)]


def test_values_and_choices_in_a_stream():
    lines = ["add a b yes", "add a c $5", "add a b Conflict", "add a c inf"]
    updates = streamed(lines, objective="size-then-cost", values="yes=2,conflict=never")
    assert updates == [(1, "a", "b", 2), (1, "a", "c", 5), (0, "a", "b", 0), (0, "a", "c", 0)]
    assert streamed(lines[2:3], values="conflict=never") == [(0, "a", "b")]
    choices = streamed(["name,choice 1,choice 2", "ann,Law,Art"], objective="size-then-cost")
    assert choices == [(1, "ann", "Law", 1), (1, "ann", "Art", 2)]


def test_repeats_in_a_stream_survive_a_restart():
    flags = {"weighted": True, "repeats": "mean"}
    parser = parser_for(flags)
    for line in ("add a b 1", "add b a 2", "add a c 9", "remove_node c"):
        parser.parse(line)
    parser = parser_for(flags, json.loads(json.dumps(parser.state())))
    lines = ["add a b 6", "add a c 1", "remove a b", "add a b 7"]
    assert [parser.parse(line)[0][3] for line in lines] == [3, 1, 0, 7]


def test_a_sparse_matrix_that_is_not_symmetric_gets_a_warning(recwarn):
    for cells in ([[0, 3], [3, 0]], [[0, 3], [0, 0]]):
        em.WeightedMatching(sparse.coo_array(cells))
    assert not recwarn
    with pytest.warns(UserWarning, match="not symmetric"):
        em.WeightedMatching(sparse.coo_array([[0, 3], [4, 0]]))


def test_the_ends_of_a_dask_frame():
    frame = dd.from_dict({"right": [7], "score": [3], "left": [1]}, npartitions=1)
    assert em.solve(frame, bipartite=True).pairs() == [(1, 7)]
    assert em.maximum_matching(frame[["right", "left"]], bipartite=True) == {(1, 7)}
