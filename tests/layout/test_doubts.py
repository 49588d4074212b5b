"""Where only habit speaks for a reading, the user hears of it, and of the flag for the other."""

import warnings

import pandas as pd
import polars as pl
import pytest

import evermatch as em
from evermatch.io.live.parsing import parser_for
from evermatch.layout.model import AmbiguityError


def read(tmp_path, text, **keywords):
    path = tmp_path / "table.csv"
    path.write_text(text, encoding="utf-8")
    updates = em.read_updates(path, **keywords)
    return [update[1:] for update in updates], " ".join(updates.notes)


def streamed(text, **flags):
    parser = parser_for({"bipartite": False, "weighted": False} | flags)
    return [x for line in text.splitlines() for x in parser.parse(line)], " ".join(parser.notes)


def test_ends_that_only_their_order_shows_get_a_note(tmp_path):
    text, flags = "alumno,nota,tema\n1,7,2\n1,5,3\n2,7,3\n", {"weighted": True, "bipartite": True}
    edges, notes = read(tmp_path, text, **flags)
    assert edges[0] == (1, 7, 2)
    assert "--columns alumno,tema" in notes
    assert "--columns alumno,tema" in streamed(text, **flags)[1]
    edges, notes = read(tmp_path, text, columns="alumno,tema", **flags)
    assert edges[0] == (1, 2, 7)
    assert "come first" not in notes


@pytest.mark.parametrize("header", ["worker,shift,eta", "Wer,Was,score", "from,to,eta"])
def test_headings_that_settle_the_ends_get_no_note(tmp_path, header):
    assert "come first" not in read(tmp_path, f"{header}\na,x,7\na,y,5\n", weighted=True)[1]


def test_an_amount_before_two_usual_names_is_no_end():
    text = "eta,reviewer,paper\n7.5,Ann,Law\n"
    with pytest.raises(AmbiguityError, match="--columns reviewer,paper"):
        streamed(text)
    assert streamed(text, columns="reviewer,paper")[0] == [(1, "Ann", "Law")]


def test_narrow_matrices(tmp_path):
    signed = "-34,-2,21\n2,-9,-12\n17,0,33\n-19,-36,-14\n"
    with pytest.raises(em.InputError, match="--layout grid"):
        read(tmp_path, signed, weighted=True)
    assert read(tmp_path, signed, weighted=True, layout="grid")[0][:2] == [(0, 0, -34), (0, 1, -2)]
    for text in ("62,73\n48,63\n19,25\n", "4,3,3\n0,0,3\n2,5,5\n4,1,4\n"):
        assert "--layout grid" in read(tmp_path, text, weighted=True)[1]
        assert "--layout grid" not in read(tmp_path, text, weighted=True, layout="edges")[1]


def test_numbered_options_are_a_header(tmp_path):
    text = "id,Rank 2,Rank 1\nBo,Film,Art\nRay,Chess,Film\n"
    edges, _ = read(tmp_path, text, objective="size-then-cost")
    assert set(edges) == {
        ("Bo", "Art", 1),
        ("Bo", "Film", 2),
        ("Ray", "Film", 1),
        ("Ray", "Chess", 2),
    }


@pytest.mark.parametrize("name", ["status", "type"])
def test_signs_in_a_stream_are_not_passed_over(name):
    text = f"u,v,{name}\na,b,+\na,b,-\n"
    with pytest.raises(AmbiguityError, match=f"--columns op={name}"):
        streamed(text)
    assert [op for op, *_ in streamed(text, columns=f"op={name}")[0]] == [1, 0]
    assert [op for op, *_ in streamed(text, layout="edges")[0]] == [1, 1]


def test_a_stream_names_what_it_may_have_missed():
    assert "--columns op=Aktion" in streamed("u,v,Aktion\na,b,link\n")[1]
    assert "--header" in streamed("Courier,Parcel\n0,3\n")[1]
    assert not streamed("Ann,Bo\nAnn,R2\n")[1]


def test_an_index_that_may_be_an_end():
    rows = [("Ann", "Law", "north"), ("Ann", "Art", "south"), ("Bo", "Law", "north")]

    def edges(*names):
        return set(
            em.BipartiteMatching(pd.DataFrame(rows, columns=names).set_index(names[0])).edges()
        )

    with pytest.raises(em.InputError, match="reset_index"):
        edges("student", "project", "Standort")
    with pytest.warns(UserWarning, match="reset_index"):
        edges("alumno", "tema", "Standort")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert edges("author", "source", "target") == {row[1:] for row in rows}


def test_a_frame_of_three_jobs_is_no_edge_list():
    frame = pd.DataFrame([[22, 87, 93], [28, 13, 41]], columns=["Job 0", "Job 1", "Job 2"])
    with pytest.raises(em.InputError, match="from_matrix"):
        em.Assignment(frame)
    assert len(list(em.Assignment.from_matrix(frame).weighted_edges())) == 6


ASSUMED = {
    "a corner called cost": ("Cost,Judo,Clay|0,4,15|1,10,8|2,7,3", "--layout grid"),
    "ids before scores": ("id,Film,Drama,Yoga|4398,1,0,0|4615,2,5,1|5015,5,4,1", "--layout grid"),
    "row numbers": ("0,Clay,C|1,Drama,D|2,Clay,D", "--columns 1,2"),
    "numbered projects": ("Wer,Project 1,Project 2,Project 3|a,3,6,1|b,3,4,5", "--layout partners"),
    "a key of two columns": (
        "ref,Wer,Was,fit|" + "|".join(f"e{i},{11 + i // 3},{21 + i % 3},{9 + i}" for i in range(6)),
        "--columns Wer,Was",
    ),
    "a yes that may be a bid": ("Wer,Was,round,gern|a,p,1,yes|a,q,1,no", "--columns weight=gern"),
    "no part of the series": ("name,Ziel,T1,T2,T3|Ann,3,2,9,4|Bo,5,7,8,3", "--columns 1,3-5"),
    "the best": ("name,Law,Art,Top|Ann,3,2,3|Bo,5,7,7|Cy,9,1,9", "--columns 1,2-3"),
    "a mean": ("name,Law,Art,Bio|Ann,3,2,9|Bo,5,7,8|Keskiarvo,4,4.5,8.5", "delete it"),
    "limits": ("name,Law,Art,Bio|Ann,30,20,90|Bo,50,70,80|Paikat,1,2,1", "delete it"),
    "no names": ("Law,Art,Bio|31,2.5,9|5,27,14", "--columns _,1-3"),
    "a year": ("Wer,Was,fit,year|a,p,<5,2024|a,q,<7,2024", "--columns weight=fit"),
    "numbered columns": ("Wer,1,2|Ann,3,1|Ann,4,5", "--header"),
}


@pytest.mark.parametrize("case", ASSUMED)
def test_what_was_assumed_is_said(tmp_path, case):
    table, way_out = ASSUMED[case]
    assert way_out in read(tmp_path, table.replace("|", "\n"), weighted=True, bipartite=True)[1]


@pytest.mark.parametrize(
    "table",
    [
        "name,Law,Art,Bio|Ann,31,2,9|Bo,5,27,8|Cy,12,14,30",
        "name,Law,Art,Bio|Ann,1,2,3|Bo,3,1,2|Cy,2,3,1",
        "paper,reviewer,score|1,2,3|2,1,2|2,2,1",
        "a,b,weight,verified|x,y,1,true|x,z,2,false",
        "1,2,30|2,3,45|3,4,10|1,4,25",
    ],
)
def test_a_plain_table_has_only_its_description(tmp_path, table):
    notes = read(tmp_path, table.replace("|", "\n"), weighted=True, bipartite=True)[1]
    assert "--" not in notes


def test_numbers_under_years_and_letters(tmp_path):
    years = "Wer,Ort,2024,2025,2026\nAnn,Nord,3,2,9\nBo,Ost,5,7,8\n"
    with pytest.raises(em.InputError, match="--header"):
        read(tmp_path, years, weighted=True)
    letters = "name,R,S,T,U,V,W\nAnn,1.5,2,3,4,5,6\nBo,6,5,4,3,2,1\n"
    assert len(read(tmp_path, letters, weighted=True)[0]) == 12


def test_a_bid_does_not_name_its_row(tmp_path):
    text, flags = "Law,Art,Bio\nyes,no,no\nno,yes,no\n", {"weighted": True, "values": "yes=2,no=1"}
    with pytest.raises(em.InputError, match="--layout grid"):
        read(tmp_path, text, **flags)
    assert read(tmp_path, text, layout="grid", **flags)[0][:2] == [(0, "Law", 2), (0, "Art", 1)]


def test_what_layout_grid_leaves_open_is_said(tmp_path):
    assert "--header" in read(tmp_path, "3 2\n14 11\n12 17\n13 12\n", layout="grid")[1]
    assert "--columns 1,2-2" in read(tmp_path, "Law,Art\n33,36\n20,17\n", layout="grid")[1]


def test_a_footnote_leaves_the_ids_above_it_names(tmp_path):
    text = "Nurse,Law,Art\n31,30,37\n12,13,40\n* provisional,,\n"
    assert read(tmp_path, text, weighted=True, layout="grid")[0][0] == (31, "Law", 30)


@pytest.mark.parametrize(
    ("table", "flags", "first"),
    [
        ("Wer,Law,Art|007,4,4|003,5,1", {"layout": "grid"}, ("007", "Law", 4)),
        ("Minutes,Law,Art|323,,98|242,12,31", {}, (323, "Art", 98)),
        ("Wer,Law,Art|a,n/a,2|b,4,1", {}, ("a", "Art", 2)),
        ("count,Wer,Was,Ort|67,2,a,Nord|76,2,b,Ost|5,3,a,Ost", {}, (2, "a", 67)),
        ("Wer,Was,lag,seen|a,1,6,true|b,2,6,false|c,1,9,true|a,2,3,true", {}, ("a", 1, 6)),
    ],
)
def test_numbered_nodes_among_numbers(tmp_path, table, flags, first):
    assert read(tmp_path, table.replace("|", "\n"), weighted=True, **flags)[0][0] == first


def test_rows_and_columns_of_a_sparse_matrix_are_ends(tmp_path):
    assert read(tmp_path, "row,col,data\n0,4,7\n1,3,9\n", weighted=True)[0] == [
        (0, 4, 7),
        (1, 3, 9),
    ]


def test_a_given_and_a_family_name_are_one_end(tmp_path):
    text = "First name,Last name,project,score\nAnn,Li,Law,3\nAnn,Wu,Law,5\n"
    assert read(tmp_path, text, weighted=True)[0] == [("Ann Li", "Law", 3), ("Ann Wu", "Law", 5)]
    marks = {"First name": ["Ann", "Ann"], "Last name": ["Li", "Wu"], "Mon": [1, 0], "Tue": [0, 1]}
    assert em.BipartiteMatching(pl.DataFrame(marks)).edges() == [
        ("Ann Li", "Mon"),
        ("Ann Wu", "Tue"),
    ]


def test_a_word_of_values_may_have_an_equals_sign(tmp_path):
    text = "u,v,bid\na,b,>=5\nb,c,low\n"
    edges, _ = read(tmp_path, text, weighted=True, values=">=5=2,low=1")
    assert edges == [("a", "b", 2), ("b", "c", 1)]


@pytest.mark.parametrize("library", [pd, pl])
def test_a_frame_warns_where_only_the_order_shows_its_weight(library):
    frame = library.DataFrame({"truck": ["a", "b"], "eta": [64, 89], "depot": [1, 2]})
    with pytest.warns(UserWarning, match="weight="):
        assert em.Assignment(frame).edges() == [("a", 64), ("b", 89)]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert em.Assignment(frame, weight="eta").edges() == [("a", 1), ("b", 2)]
        for names in ("abc", ["Wer", "Was", "score"], ["worker", "shift", "eta"]):
            columns = zip(names, ([1, 1, 2], [1, 2, 1], [3, 1, 2]), strict=True)
            assert em.Assignment(library.DataFrame(dict(columns))).total_weight == 3


@pytest.mark.parametrize("library", [pd, pl])
@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"Élève": [86, 18], "Law": [5, 2], "Art": [1, 3]}, "ids or scores"),
        ({"Élève": [1, 2, 3], "Law": [5, 2, 2], "Art": [1, 3, 4]}, "ids or scores"),
        ({"Law": [5, 2, 2], "Art": [1, 3, 7], "Top": [5, 3, 7]}, "sum up the others"),
    ],
)
def test_from_matrix_warns_of_ids_and_margins(library, columns, doubt):
    frame = library.DataFrame(columns)
    with pytest.warns(UserWarning, match=doubt):
        assert em.Assignment.from_matrix(frame).number_of_edges() == 3 * len(frame)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        em.Assignment.from_matrix(frame, rows=range(len(frame)))
        em.Assignment.from_matrix(library.DataFrame({"Law": [1, 2], "Art": [4, 3]}))


@pytest.mark.parametrize("library", [pd, pl])
@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"Élève": [8611, 1872], "Law": [5, 2], "Art": [1, 3]}, "ids or scores"),
        ({"Law": [5, 2, 2], "Art": [1, 3, 7], "Yht": [6, 5, 9]}, "sum of the others"),
        ({"Law": [5, 2], "Art": [1, 3], "Age": [7, 9]}, "like a property"),
    ],
)
def test_from_matrix_refuses_evident_ids_and_margins(library, columns, doubt):
    frame = library.DataFrame(columns)
    with pytest.raises(em.InputError, match=doubt):
        em.Assignment.from_matrix(frame)
    scored = em.Assignment.from_matrix(frame, rows=range(len(frame)))
    assert scored.number_of_edges() == 3 * len(frame)


@pytest.mark.parametrize("library", [pd, pl])
def test_a_frame_merges_nothing_in_silence(library):
    ids = library.DataFrame(
        {"paper": [1, 1, 2, 3], "reviewer": [1, 2, 1, 2], "score": [5, 3, 4, 1]}
    )
    with pytest.warns(UserWarning, match="share ids"):
        em.WeightedMatching(ids)
    with pytest.warns(UserWarning, match="share ids"):
        em.DynamicMatching(ids[["paper", "reviewer"]])
    twice = library.DataFrame({"name": ["Ann", "Ann"], "Mon": [True, False], "Tue": [False, True]})
    with pytest.raises(em.InputError, match="two rows"):
        em.BipartiteMatching(twice)


@pytest.mark.parametrize("library", [pd, pl])
def test_a_third_column_is_not_always_a_weight(library):
    with pytest.raises(em.InputError, match="updates"):
        em.Assignment(library.DataFrame({"u": ["a", "a"], "v": ["x", "x"], "op": [1, 0]}))
    fractions = {"price": [0.5, 0.25], "quality": [1.5, 0.75], "speed": [2.5, 3.5]}
    with pytest.raises(em.InputError, match="from_matrix"):
        em.Assignment(library.DataFrame(fractions))


def test_a_frame_that_counts_its_rows_and_columns_from_1_may_be_a_grid():
    with pytest.warns(UserWarning, match="from_matrix"):
        em.Assignment(pd.DataFrame([[1, 2, 3], [4, 5, 9]], [11, 12], [1, 2, 3]))
