import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile
from datetime import datetime

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
from scipy import sparse
from support import SHARED, needs_shared

import evermatch as em

PATH = [(1, 1, 2), (1, 2, 3)]
CHURN = [(1, 1, 2), (1, 2, 3), (0, 1, 2)]


@pytest.mark.parametrize(
    ("content", "format", "updates"),
    [
        ("# 1000000000000 99\n1 1 2\n1 2 3\n0 1 2\n", "sequence", CHURN),
        ("1 1 2\n1 2 3\n0 1 2\n", "sequence", CHURN),
        ("# 3 2\n1 2\n2 3\n", "edges", PATH),
        ("0 1 5\n1 2 7\n", "edges", [(1, 0, 1), (1, 1, 2)]),
        ("# Directed graph\n# FromNodeId\tToNodeId\n1\t2\n# later\n2\t3\n", "edges", PATH),
        ("% no header\n1,2,0.5\n2,3,0.25\n", "edges", PATH),
        ("1 2 0,5\n2 3 1,5\n", "edges", PATH),
        ("1 2 {'weight': 1, 'c': 2}\n2 3 {}\n", "edges", PATH),
        ("add 1 2\nINSERT 2 3\ndelete 1 2\n", "edges", CHURN),
        ("+ 1 2\n+ 2 3\n- 1 2\n", "edges", CHURN),
        ("1,2,add\n2,3,add\n1,2,remove\n", "edges", CHURN),
        ("% sym unweighted\n% 2 3 3\n1 2\n2 3\n", "konect", PATH),
        ("% asym signed\n1 2 -1\n2 3 1\n", "konect", PATH),
        ("% sym dynamic\n1 2 -1 30\n1 2 +1 10\n2 3 1 20\n", "konect", CHURN),
        ("c a path\np edge 3 2\ne 1 2\nc between\ne 2 3\n", "dimacs", PATH),
        ("p sp 3 2\nn 1 s\na 1 2 7\na 2 3 9\n", "dimacs", PATH),
        ("c a path\np tw 3 2\n1 2\n2 3\n", "pace", PATH),
        (
            "%%MatrixMarket matrix coordinate unsigned-integer general\n3 3 1\n1 2 9",
            "mtx",
            PATH[:1],
        ),
        ("4 2\n2\n1 3\n2\n\n", "metis", PATH),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n", "mtx", PATH),
        ("%MatrixMarket matrix coordinate real general\n%3 3 2\n1 2 0.\n2 3 1e3\n", "mtx", PATH),
        ('{"u":1,"v":2}\n{"v":3,"u":2,"op":"+"}\n\n{"Action":0,"src":1,"dst":2}', "jsonl", CHURN),
        ('[1, 2]\n[1, 2, 3]\n["remove", 1, 2]\n', "jsonl", CHURN),
        ('{"who": 1, "what": 2}\n{"what": 3, "who": 2}\n', "jsonl", PATH),
        ("", "edges", []),
    ],
)
def test_formats_are_told_by_their_content(file_with, content, format, updates):
    read = em.read_updates(file_with(content))
    assert (read.format, list(read), list(read)) == (format, updates, updates)
    assert not read.bipartite


@pytest.mark.parametrize(
    ("header", "lines"),
    [
        ("4 2 0", ["2", "1 3", "2"]),
        ("4 2 1", ["2 9", "1 9 3 8", "2 8", ""]),
        ("4 2 010", ["5 2", "5 1 3", "5 2", "5"]),
        ("4 2 11", ["5 2 9", "5 1 9 3 8", "5 2 8", "5"]),
        ("4 2 10 2", ["5 6 2", "5 6 1 3", "5 6 2", "5 6"]),
        ("4 2 100", ["7 2", "7 1 3", "7 2", "7"]),
        ("4 2 111 2", ["7 5 6 2 9", "% note", "7 5 6 1 9 3 0.5", "7 5 6 2 0.5", "7 5 6"]),
        pytest.param("4 4 100", ["2", "1 3", "2", ""], id="DIMACS challenge"),
    ],
)
def test_every_metis_weight_layout(file_with, header, lines):
    assert list(em.read_updates(file_with("\n".join([header, *lines, ""]), "g.graph"))) == PATH


def test_konect_bip_needs_the_bipartite_class(file_with):
    updates = em.read_updates(file_with("% bip unweighted\n1 1\n2 1\n"))
    with pytest.raises(em.InputError, match="BipartiteMatching"):
        em.DynamicMatching().apply(updates)
    assert em.BipartiteMatching().apply(updates).applied == 2


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("kind", ["rectangular", "general", "symmetric", "skew", "hermitian"])
def test_matrix_market_as_scipy_writes_it(tmp_path, kind, dense):
    a = sparse.random(9, 12 if kind == "rectangular" else 9, 0.2, random_state=1)
    mirrored = {"symmetric": 1, "skew": -1, "hermitian": 1}
    matrix = a + mirrored[kind] * a.T if kind in mirrored else a
    matrix = matrix + 1j * (a - a.T) if kind == "hermitian" else matrix
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix.toarray() if dense else matrix)
    plain = em.read_updates(tmp_path / "m.mtx")
    assert plain.bipartite == (kind == "rectangular")
    assert any("structural rank" in note for note in plain.notes) == (kind == "general")
    entries = sorted((1, r + 1, c + 1) for r, c in zip(*matrix.nonzero(), strict=True))
    assert sorted(em.read_updates(tmp_path / "m.mtx", bipartite=True)) == entries


def packed(kind, members):
    buffer = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, data in members.items():
                archive.writestr(name, data)
    else:
        with tarfile.open(fileobj=buffer, mode="w:bz2") as archive:
            for name, data in members.items():
                entry = tarfile.TarInfo(name)
                entry.size = len(data)
                archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


PACKINGS = {
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: packed("zip", {"readme.html": b"<html>", "g.edges": data}),
    "tar.bz2": lambda data: packed("tar", {"g/README.g": b"?", "g/meta.g": b"?", "g/out.g": data}),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_packing_is_told_by_content_and_truncation_is_an_error(file_with, packing):
    data = PACKINGS[packing](b"1 2\n2 3\n")
    assert list(em.read_updates(file_with(data))) == PATH
    with pytest.raises(em.InputError, match=r"graph\.txt.*truncated"):
        list(em.read_updates(file_with(data[:-9])))


def test_parquet(tmp_path):
    path = tmp_path / "g"
    pq.write_table(
        pa.table({"weight": [0.5, 1, 2], "Dst": [2, 3, 2], "Src": [1, 2, 1], "op": [1, 1, 0]}), path
    )
    assert list(em.read_updates(path)) == CHURN
    days = pa.array([datetime(2026, 1, 9), datetime(2026, 1, 1)], pa.timestamp("ns"))
    pq.write_table(pa.table({"a": ["007", "NA"], "b": [2**62 + 1, 5], "time": days}), path)
    expected = [(1, "NA", 5), (0, "NA", 5), (1, "007", 2**62 + 1)]
    assert list(em.read_updates(path, window="7d")) == expected
    pq.write_table(pa.table({"a": [1, None], "b": [2, 3]}), path)
    with pytest.raises(em.InputError, match="line 2: a node must be"):
        list(em.read_updates(path))


def test_xlsx(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "g.xlsx"
    rows = [["Spring term"], [], ["Date", "From", "To"]]
    rows += [[datetime(2026, 1, 9), "007", 7.0], [datetime(2026, 1, 1), " Zoë ", "NA"]]
    for row in rows:
        book.active.append([None, *row])
    book.create_sheet("Cover", 0).append(["Made by", "the office"])
    book.active = 1
    book.save(path)
    assert list(em.read_updates(path)) == [(1, "Zoë", "NA"), (1, "007", 7)]
    book.active.append([None, datetime(2026, 1, 9), 1.2345678901234567e18, 1])
    book.save(path)
    with pytest.raises(em.InputError, match=r"line 6: .*rounded"):
        list(em.read_updates(path))


def test_format_overrides_detection(file_with):
    path = file_with("1 1 2\n1 2 3\n")
    assert "--format sequence" in em.read_updates(path).notes[-1]
    assert list(em.read_updates(path, format="sequence")) == PATH
    with pytest.raises(em.OptionError, match="choose from sequence"):
        em.read_updates(path, format="gexf")


@needs_shared
def test_reference_inputs(cli):
    for case in json.loads((SHARED / "inputs" / "expected.json").read_text()):
        code, out, _ = cli(
            "run", SHARED / "inputs" / case["file"], *case["args"], "--json", "--verify"
        )
        result = json.loads(out)
        assert (code, result["edges"], result["size"]) == (0, case["edges"], case["size"]), case
