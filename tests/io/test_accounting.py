"""No format invents, drops or misplaces a number, and a stream does not rest on its first row."""

import io
import json
import re
import shlex
import sys

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import evermatch as em
from evermatch.io.capacities import read_limits
from evermatch.io.live.parsing import parser_for
from evermatch.layout.model import AmbiguityError

BANNER = "%%MatrixMarket matrix "
COSTS = {"objective": "size-then-cost"}
SIDES = {"bipartite": True}


def graph_in(path, **flags):
    """The final edges, as "u-v:weight" in sorted order."""
    edges = {}
    for op, u, v, weight in em.read_updates(path, weighted=True, **flags):
        edges[u, v] = weight if op == em.ADD else None
    return " ".join(sorted(f"{u}-{v}:{x:g}" for (u, v), x in edges.items() if x is not None))


def graphml(keys, body):
    return f"<graphml>{keys}<graph>{body}</graph></graphml>"


def edge(u, v, data=""):
    return f'<edge source="{u}" target="{v}">{data}</edge>'


def gml(*labels, edges):
    nodes = "".join(f"node [ id {i} label {label} ] " for i, label in enumerate(labels))
    links = "".join(f"edge [ source {u} target {v} weight {x} ] " for u, v, x in edges)
    return f"graph [ {nodes}{links}]"


def star():
    made = nx.Graph()
    made.add_nodes_from("xy", bipartite=1)
    made.add_node("a", bipartite=0)
    made.add_weighted_edges_from([("x", "a", 2), ("a", "y", 3)])
    return made


FIVE = '<data key="weight">5</data>'
PAIRS = [(i // 2 + 1, i % 6 + 1) for i in range(12)]
TRIPLES = "".join(f"{u} {v} 50\n" for u, v in PAIRS)
READ = {
    "a key without a name": (graphml('<key id="weight"/>', edge("a", "b", FIVE)), {}, "a-b:5"),
    "a default for all": (
        graphml('<key id="d" attr.name="weight"><default>4</default></key>', edge("a", "b")),
        {},
        "a-b:4",
    ),
    "a side by default": (
        graphml(
            '<key id="bipartite" for="node"><default>1</default></key>',
            '<node id="x"/>' + edge("x", "a", FIVE),
        ),
        SIDES,
        "a-x:5",
    ),
    "exponents": (gml('"a"', '"b &amp; c"', edges=[(0, 1, "2E-3")]), {}, "a-b & c:0.002"),
    "7 and '7'": (gml('"a"', 7, '"7"', edges=[(0, 1, 2), (0, 2, 3)]), {}, "0-1:2 0-2:3"),
    "adjacency data": (json.dumps(nx.adjacency_data(star())), SIDES, "a-x:2 a-y:3"),
    "cytoscape": (json.dumps(nx.cytoscape_data(star())), SIDES, "a-x:2 a-y:3"),
    "a node twice": ('{"a": {"x": 1}, "b": {"y": 2}, "a": {"z": 3}}', {}, "a-x:1 a-z:3 b-y:2"),
    "NaN is blank": ('{"a": {"x": NaN, "y": 0, "z": Infinity}}', COSTS, "a-y:0"),
    "lists": ('[{"u": "a", "v": ["x", "y"], "weight": [1, 2]}]', {}, "a-x:1 a-y:2"),
    "lists in lines": ('{"u": "a", "v": ["x", "y"], "weight": [1, 2]}\n' * 2, {}, "a-x:1 a-y:2"),
    "typed numbers": (
        '[["a", "b", 1.234], ["c", "d", "1.234"]]',
        {"decimal": ","},
        "a-b:1.234 c-d:1234",
    ),
    "typed in lines": (
        '{"u": "a", "v": "b", "weight": 1.234}\n' * 2,
        {"decimal": ","},
        "a-b:1.234",
    ),
    "wrapped values": (BANNER + "array real general\n1 3\n4 nan\n6\n", {}, "1-1:4 1-3:6"),
    "n * n in triples": (
        "6\n" + TRIPLES,
        {"format": "orlib"},
        " ".join(f"{u}-{v}:50" for u, v in PAIRS),
    ),
    "another attribute": ("a b {'minutes': 2}\nb c {'minutes': 7}\n", {}, "a-b:2 b-c:7"),
}


@pytest.mark.parametrize("name", READ)
def test_weights_that_are_easily_lost(name, file_with):
    text, flags, expected = READ[name]
    assert graph_in(file_with(text), **flags) == expected


def test_the_last_edge_of_gml_counts(file_with):
    matching = em.WeightedMatching()
    path = file_with(gml('"a"', '"b"', edges=[(1, 0, 2), (0, 1, 5)]))
    matching.apply(em.read_updates(path, weighted=True))
    assert matching.total_weight == 5


FLOW = "p min 4 2\nn 1 1\nn 2 1\nn 3 -1\nn 4 -1\n"
REFUSED = {
    "a partner twice": ('{"a": {"x": 1, "x": 4}}', r"\[1, 4\] under 'x'"),
    "a weight twice": ('[{"u": "a", "v": "b", "w": 1, "w": 9}]', r"'\[1, 9\]' is not a weight"),
    "surplus values": (BANNER + "array real general\n1 2\n1 9\n2 9\n", "line 4: there are more"),
    "a pattern with values": (BANNER + "coordinate pattern general\n2 3 1\n1 1 5\n", "3 fields"),
    "skew": (BANNER + "coordinate real skew-symmetric\n2 2 1\n2 1 5\n", "not symmetric"),
    "late weights": ("p edge 4 2\ne 1 2\ne 3 4 9\n", "line 3.*only some have a weight"),
    "later weights": ("% sym weighted\n" + "1 2\n" * 1200 + "3 4 9\n", "line 1202"),
    "a flow between givers": (FLOW + "a 1 2 0 1 1\na 2 4 0 1 2\n", "line 6: a flow"),
    "fractions among percentages": ("u,v,w\na,b,75%\nc,d,0.5\n", "line 3: 0.5 stands among"),
    "two units": ("u,v,w\na,b,75%\nc,d,$5\n", r"in \$ and %"),
    "two attributes": ("a b {'weight': 2}\nb c {'cost': 7}\n", "'cost' or 'weight'"),
    "an open bracket": ("graph [ node [ id 1 ]", "not closed"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_numbers_that_have_no_place(name, file_with):
    text, cause = REFUSED[name]
    with pytest.raises(em.InputError, match=cause):
        graph_in(file_with(text))


def test_metis_has_one_weight_for_an_edge(file_with):
    assert graph_in(file_with("3 2 1\n2 .5\n1 .5 3 0\n2 0\n", "g.graph")) == "1-2:0.5 2-3:0"
    with pytest.raises(em.InputError, match="two weights"):
        graph_in(file_with("3 2 1\n2 5\n1 6 3 2\n2 2\n", "g.graph"))


@pytest.mark.parametrize(
    "text",
    [
        "u,v,cost\na,b,1e20\nc,d,5\n",
        '{"a": {"x": "x", "y": 5}}',
        '{"a": {"x": "yes", "y": "conflict"}, "b": {"x": "maybe"}}',
        "a b {'weight': 2}\nb c {}\n",
    ],
)
def test_the_suggested_values_settle_it(text, file_with, cli):
    command = "run", file_with(text), "--objective", "size-then-cost"
    code, _, error = cli(*command)
    assert (
        code == 2 and cli(*command, *shlex.split(re.search(r"\((--values .*)\)", error)[1]))[0] == 0
    )


@pytest.mark.parametrize(
    ("text", "name", "note"),
    [
        ('{"u": 1, "v": 2, "cost": 3}\n' * 2, "g.jsonl", "the weights are costs"),
        (
            '{"wer": "a", "was": 2, "wo": 3}\n{"wer": "a", "was": 4, "wo": 3}\n',
            "g.jsonl",
            "come first",
        ),
        ("p asn 2 1\nn 1\na 1 2 5\n", "g.asn", "the weights are costs"),
        ("p min 2 1\na 1 2 0 5 1\n", "g.min", "greater capacities were ignored"),
        ("# CATEGORY NAME 1: Conflict\n1: 1\n", "g.cat", "--values conflict=never"),
        (BANNER + "coordinate real general\n2 3 1\n1 1 5 9\n", "g.mtx", "were ignored"),
        (graphml("", edge(1, 2) + "</graph><graph>"), "g.graphml", "several graphs"),
    ],
)
def test_notes(text, name, note, file_with):
    updates = em.read_updates(file_with(text, name), weighted=True)
    assert list(updates) and note in " ".join(updates.notes)


LONG = pd.DataFrame({"worker": [1, 2, 3], "shift": [14, 15, 19], "n": [7, 9, 2]})
WIDE = pd.DataFrame({"p": [4, 0], "q": [2, 6], "r": [1, 9]}, index=[205, 101])


@pytest.mark.parametrize(
    "frame",
    [
        LONG.set_index("worker"),
        LONG.set_axis(pd.RangeIndex(1, 4, name="worker")).drop(columns="worker"),
        LONG.iloc[[1, 2, 0]].set_index("worker"),
        LONG.set_index(["worker", "shift"]),
        LONG.set_index(["worker", "shift"]).rename_axis([None, None]),
        LONG.iloc[[1, 2, 0]],
    ],
)
def test_an_index_in_parquet_keeps_its_place(frame, tmp_path):
    frame.to_parquet(path := tmp_path / "f.parquet")
    assert graph_in(path, **SIDES) == "1-14:7 2-15:9 3-19:2"


@pytest.mark.parametrize("name", ["id", "edge_no", "row"])
def test_an_index_that_counts_the_rows_is_no_weight(name, tmp_path):
    edges = pd.DataFrame({"a": [11, 15], "b": [14, 19]}).rename_axis(name)
    edges.to_parquet(path := tmp_path / "f.parquet")
    assert graph_in(path) == "11-14:1 15-19:1"
    grid = WIDE.set_axis(["x", "y"]).reset_index(names="name").rename_axis(name)
    grid.to_parquet(path)
    assert graph_in(path) == "x-p:4 x-q:2 x-r:1 y-p:0 y-q:6 y-r:9"


@pytest.mark.parametrize("write", ["to_parquet", "to_json"])
def test_an_index_names_the_rows_of_a_grid(write, tmp_path):
    getattr(WIDE, write)(path := tmp_path / "f", **{"orient": "split"} if "json" in write else {})
    assert graph_in(path, layout="grid") == "101-p:0 101-q:6 101-r:9 205-p:4 205-q:2 205-r:1"


def test_solve_finds_an_end_in_the_index(tmp_path):
    frame = LONG.drop(columns="n")
    frame.iloc[[1, 2, 0]].set_index("worker").to_parquet(path := tmp_path / "f.parquet")
    assert em.solve(path, bipartite=True).pairs() == [(1, 14), (2, 15), (3, 19)]
    LONG.drop(columns="worker").set_axis(pd.RangeIndex(1, 4, name="worker")).to_parquet(path)
    with pytest.raises(em.InputError, match="reset_index"):
        em.solve(path)


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        ({"v": [3], "u": [4], "weight": [9.5]}, "1-2:1 4-3:9.5"),
        ({"u": ["007"], "v": [5], "weight": [1]}, "incompatible types"),
        ({"u": [1], "v": [2], "weight": [1], "op": ["remove"]}, "unknown operation"),
    ],
)
def test_no_part_is_cast_to_the_first(second, expected, tmp_path):
    for number, part in enumerate([{"u": [1], "v": [2], "weight": [1]}, second]):
        pq.write_table(pa.table(part), tmp_path / f"part-{number}.parquet")
    try:
        assert graph_in(tmp_path) == expected
    except em.InputError as error:
        assert expected in str(error)


def test_folders_of_operations_have_no_order(tmp_path):
    log = pd.DataFrame({"u": 1, "v": 2, "op": ["add", "remove", "add"]})
    log.to_parquet(tmp_path / "plain", partition_cols=["op"])
    log.assign(time=[1, 2, 3]).to_parquet(tmp_path / "timed", partition_cols=["op"])
    assert graph_in(tmp_path / "timed") == "1-2:1"
    with pytest.raises(em.InputError, match="its own folder"):
        graph_in(tmp_path / "plain")


def test_lists_in_parquet_keep_their_weights(tmp_path):
    table = {"u": ["a", "b"], "v": [["x", "y"], ["x"]], "weight": [[1, 2], [5]]}
    pq.write_table(pa.table(table), path := tmp_path / "f.parquet")
    assert graph_in(path) == "a-x:1 a-y:2 b-x:5"
    pq.write_table(pa.table(table | {"weight": [[1, 2, 3], [2, 5]]}), path)
    with pytest.raises(em.InputError, match="is not a weight"):
        graph_in(path)


@pytest.mark.parametrize("name", ["edges", "edge_index"])
def test_weights_beside_an_array_of_edges(name, tmp_path):
    ends = np.array([[0, 1], [1, 2], [2, 3]])
    np.savez(path := tmp_path / "f.npz", **{name: ends if name == "edges" else ends.T}, w=[5, 9, 1])
    assert graph_in(path) == "0-1:5 1-2:9 2-3:1"


def test_the_decimal_mark_is_for_the_texts_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["u", "v", "cost"], [1.234, "b", "1,5"], ["c", "d", 1.234], ["e", "f", "2.500"]]:
        book.active.append(row)
    book.save(path := tmp_path / "f.xlsx")
    assert graph_in(path, decimal="comma") == "1.234-b:1.5 c-d:1.234 e-f:2500"


@pytest.mark.parametrize("heading", ["Mindestzahl", "minstudents", "MinCap"])
def test_compounds_head_a_minimum(heading, file_with):
    assert read_limits(file_with(f"project,max,{heading}\nLaw,3,2\n")).minimum == {"Law": 2}


@pytest.fixture
def stream(cli, monkeypatch):
    def run(lines, *flags):
        data = "".join(f"{line}\n" for line in lines).encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        return cli("stream", *flags)

    return run


SCORES = [(paper, reviewer, 5) for paper in (1, 2, 3) for reviewer in (1, 2)]
KEYS = ("paper", "reviewer", "score")


@pytest.mark.parametrize(
    "lines",
    [
        [",".join(map(str, row)) for row in [KEYS, *SCORES]],
        [json.dumps(dict(zip(KEYS, row, strict=True))) for row in SCORES],
        ["u,v,Aktion", "a,b,link", "b,c,link", "a,b,unlink"],
    ],
)
def test_a_stream_stops_when_later_rows_overrule_the_first(lines, stream):
    code, _, error = stream(lines)
    suggested = re.findall(r"\((--[^)]*)\)", error.splitlines()[-1])
    assert code == 2 and len(suggested) == 2
    assert [stream(lines, *flags.split())[0] for flags in suggested] == [0, 0]

    parser = parser_for({})
    with pytest.raises(AmbiguityError):
        for line in lines:
            parser = parser_for({}, json.loads(json.dumps(parser.state())))
            parser.parse(line)


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (
            [
                "Wer,Was",
                *(f"{who},{what}" for who in ("Al", "Bo", "Cy") for what in ("Law", "Art")),
            ],
            "--header",
        ),
        (['{"u": "a", "v": "b", "cost": 3}'], "weight: cost"),
        (['{"u": "a", "v": "b", "id": 3}'], "ignored: id"),
        (["u,v,type", "a,b,I", "a,b,D"], "--operations i,d"),
        (["u,v", "Ann\xa0Li,x", "Ann Li,y"], "no-break space"),
        (["Report,,", "worker,shift,cost", "a,b,3"], "ends: worker and shift; weight: cost"),
    ],
)
def test_what_a_stream_says_of_its_reading(lines, said, stream):
    code, _, error = stream(lines, *["--weighted"] * ("cost" in said))
    assert code == 0 and said in error


def test_inspect_has_the_notes_of_the_end(cli, file_with):
    assert "no-break space" in cli("inspect", file_with("u,v\nAnn\xa0Li,x\nAnn Li,y\n"), "-n", 1)[1]


def test_a_whole_name_is_one_node_on_every_route(file_with, stream):
    lines = ["First name,Last name,Project,Score", "Ann,Li,Law,3", "Ann,Wu,Art,4", "Bo,Li,Law,1"]
    path = file_with("\n".join(lines), "scores.csv")
    assert graph_in(path, **SIDES) == "Ann Li-Law:3 Ann Wu-Art:4 Bo Li-Law:1"
    assert em.assign(path).pairs == [("Ann Li", "Law", 3), ("Ann Wu", "Art", 4)]
    printed = stream(lines, "--weighted", "--bipartite")[1].splitlines()
    assert [json.loads(line)["u"] for line in printed] == ["Ann Li", "Ann Wu"]
