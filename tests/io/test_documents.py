"""The formats that libraries write: JSON, NumPy, GraphML, GML and folders of Parquet."""

import json
import pickle

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import sparse

import evermatch as em

EDGES = [("a", "b", 2), ("b", "c", 0.5)]
FRAME = pd.DataFrame(EDGES, columns=["source", "target", "weight"])
GRID = pd.DataFrame([[2, None], [0, 0.5]], index=["a", "b"], columns=["Mon", "Tue"])


def graph():
    made = nx.Graph()
    made.add_weighted_edges_from(EDGES)
    return made


def edges_in(path, **keywords):
    return [tuple(rest) for _, *rest in em.read_updates(path, **keywords)]


def dumped(value, **keywords):
    return lambda path: path.write_text(json.dumps(value, **keywords))


WRITERS = {
    "node-link": dumped(nx.node_link_data(graph()), indent=1),
    "links": dumped(nx.node_link_data(graph(), edges="links")),
    "adjacency data": dumped(nx.adjacency_data(graph())),
    "cytoscape": dumped(nx.cytoscape_data(graph())),
    "dict of dicts": dumped(nx.to_dict_of_dicts(graph())),
    "dict of weights": dumped({"a": {"b": 2}, "b": {"c": 0.5}}),
    "triples": dumped(EDGES),
    "with attributes": dumped(list(graph().edges(data=True))),
    "wrapped": dumped({"name": "g", "edges": EDGES}, indent=2),
    "dict of columns": dumped(FRAME.to_dict("list")),
    **{
        f"pandas {orient}": lambda path, orient=orient: FRAME.to_json(path, orient=orient)
        for orient in ("records", "columns", "split", "values", "table", "index")
    },
    "JSON Lines": lambda path: FRAME.to_json(path, orient="records", lines=True),
    "GraphML": lambda path: nx.write_graphml(graph(), path),
    "GML": lambda path: nx.write_gml(graph(), path),
    "edge list": lambda path: nx.write_edgelist(graph(), path),
    "weighted edge list": lambda path: nx.write_weighted_edgelist(graph(), path),
    "Parquet": lambda path: FRAME.to_parquet(path),
    "Parquet by key": lambda path: FRAME.to_parquet(path, partition_cols=["source"]),
    "decimal commas": lambda path: FRAME.to_csv(path, sep=";", decimal=","),
    "workbook": lambda path: FRAME.to_excel(path.open("wb")),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_a_graph_is_the_same_whoever_wrote_it(tmp_path, writer):
    WRITERS[writer](path := tmp_path / "graph")
    assert {(*sorted(ends), w) for *ends, w in edges_in(path, weighted=True)} == set(EDGES)
    assert {tuple(sorted(ends)) for ends in edges_in(path)} == {("a", "b"), ("b", "c")}


@pytest.mark.parametrize("write", ["to_csv", "to_parquet", "to_excel"])
def test_a_grid_is_the_same_in_every_table(tmp_path, write):
    with (tmp_path / "grid").open("wb") as file:
        getattr(GRID, write)(file)
    assert edges_in(tmp_path / "grid") == [("a", "Mon"), ("b", "Tue")]
    scores = [("a", "Mon", 2), ("b", "Mon", 0), ("b", "Tue", 0.5)]
    assert edges_in(tmp_path / "grid", weighted=True) == scores


@pytest.mark.parametrize(
    ("value", "edges"),
    [
        ({"1": [2, 3], "2": [3], "3": []}, [(1, 2), (1, 3), (2, 3)]),
        ({"1": ["2"], "2": ["3"]}, [("1", "2"), ("2", "3")]),
        ({"a": "x", "b": "y", "c": "x"}, [("a", "x"), ("b", "y"), ("c", "x")]),
        ({"u": ["v"], "v": ["w"]}, [("u", "v"), ("v", "w")]),
        ([[1, 2], [3, 4]], [(1, 2), (3, 4)]),
        ([[0, 1, 0], [1, 0, 0], [0, 0, 0]], [(0, 1), (1, 0)]),
        ([[1, 2], [0], [0]], [(0, 1), (0, 2), (1, 0), (2, 0)]),
        ([{"student": "a", "choices": ["x", "y"]}], [("a", "x"), ("a", "y")]),
        (
            {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]},
            [("b", "a")],
        ),
        ([], []),
    ],
    ids=lambda value: str(value)[:30],
)
def test_shapes_of_json(file_with, value, edges):
    for indent in (None, 1):
        assert edges_in(file_with(json.dumps(value, indent=indent), "g.json")) == edges


@pytest.mark.parametrize(
    ("array", "edges"),
    [
        (np.array([[5, 6], [6, 7]], np.uint8), [(5, 6), (6, 7)]),
        (np.array([[5, 6, 0.5], [6, 7, 2]]), [(5, 6), (6, 7)]),
        (np.array([["a", "b"]]), [("a", "b")]),
        (np.array([[1, 2, 3, 4, 5], [2, 3, 4, 5, 6]]), [(n, n + 1) for n in range(1, 6)]),
        (np.array([[True, False], [False, False], [True, True]]), [(0, 0), (2, 0), (2, 1)]),
        (np.array([[0, 4, 0], [4, 0, 0], [0, 0, 0]]), [(0, 1), (1, 0)]),
        (np.array([(9, 2, 1)], [("w", int), ("dst", int), ("src", int)]), [(1, 2)]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_arrays(tmp_path, array, edges):
    np.save(tmp_path / "g.npy", array)
    np.savez_compressed(tmp_path / "g.npz", array)
    assert edges_in(tmp_path / "g.npy") == edges_in(tmp_path / "g.npz") == edges


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.coo_matrix, sparse.csc_array])
def test_sparse_arrays(tmp_path, kind):
    sparse.save_npz(path := tmp_path / "g.npz", kind([[0, 3, 0], [0, 0, 4]]))
    assert edges_in(path, weighted=True) == [(0, 1, 3), (1, 2, 4)]
    assert em.read_updates(path).bipartite


def test_nothing_is_unpickled_and_no_index_is_trusted(tmp_path, monkeypatch):
    np.save(tmp_path / "g.npy", np.array([{}, {}]))
    monkeypatch.delattr(pickle, "load")
    with pytest.raises(em.InputError, match="never unpickled"):
        em.read_updates(tmp_path / "g.npy")
    parts = {"data": [1.0], "indices": [0], "indptr": [0, 10**9, 1], "shape": [2, 2]}
    np.savez(tmp_path / "g.npz", format=b"csr", **parts)
    with pytest.raises(em.InputError, match="not a readable"):
        em.read_updates(tmp_path / "g.npz")


def test_parts_come_in_the_order_of_their_numbers(tmp_path):
    for part in range(11):
        pd.DataFrame({"u": [part], "v": [99]}).to_parquet(tmp_path / f"part.{part}.parquet")
    (tmp_path / "_SUCCESS").touch()
    assert edges_in(tmp_path) == [(part, 99) for part in range(11)]


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
def test_declared_sides_order_the_ends(tmp_path, write):
    made = nx.Graph([("job", "ann")])
    nx.set_node_attributes(made, {"ann": 0, "job": 1}, "bipartite")
    write(made, tmp_path / "g")
    assert edges_in(tmp_path / "g", bipartite=True) == [("ann", "job")]


def test_a_failed_lookup_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["left", "right"], ["Ann", "Mon"], ["Bo", "#N/A"]):
        book.active.append(row)
    book.save(tmp_path / "g.xlsx")
    with pytest.raises(em.InputError, match="line 3: #N/A is a spreadsheet's error"):
        edges_in(tmp_path / "g.xlsx")


def test_both_paths_through_json_lines_give_the_same_nodes(file_with, any_block_size):
    records = [
        {"u": "7", "v": 7},
        {"u": " é", "v": 8.0},
        {"v": "7", "u": 2**70},
        {"u": 'a"', "v": -1},
    ]
    text = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)
    assert edges_in(file_with(text)) == [("7", 7), ("é", 8), (2**70, "7"), ('a"', -1)]
