import gzip
import io
import random
import re
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import evermatch as em
from evermatch.io.decoding import LONGEST_LINE

MTX = "%%MatrixMarket matrix coordinate pattern symmetric\n"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.txt", "1 2\n3\n4 5\n", "line 2: the row is short"),
        ("g.txt", "7\n1 2\n3 4\n", "line 1: the row is short"),
        ("g.txt", "1 2\n" * 200_000 + "3", "line 200001: the row is short"),
        ("g.txt", "a b\nNew York Rome\nc d\n", "line 2: the row has 3 fields, not 2"),
        ("g.csv", "u,v\nSmith, J,b\n", "line 2: the row has 3 fields, not 2"),
        ("g.csv", "u,v\na,\n", "line 2: a node's cell is empty"),
        ("g.csv", 'u,v\na,b\n"c,d\ne,f\n', "line 3: a quote opens here"),
        ("g.csv", "op,u,v\nadd,a,b\nswap,a,b\n", "line 3: unknown operation 'swap'"),
        ("g.csv", "u,v,time\na,b,soon\n", "line 2: 'soon' is not a time"),
        ("g.csv", "u,v,time\na,b,5\nc,d,2026-01-01\n", "line 3: the time column mixes"),
        ("g.csv", "é,b\n".encode() + "é,c\n".encode("cp1252"), "line 2: only some lines are UTF-8"),
        ("g.txt", "# 3 2\n1 0 1\n2 0 1\n", "line 3: unknown operation '2'"),
        ("g.txt", "# 3 2\n1 0 1\n1 0\n", "line 3: the row is short"),
        ("g.txt", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary file"),
        ("g.txt", random.Random(0).randbytes(5000), "binary file"),
        ("g.txt", "<?xml version='1.0'?>\n<gexf>\n", "line 1: this is markup"),
        (
            "g.txt",
            gzip.compress(b"1 2\n" + b"x" * (LONGEST_LINE + 1), mtime=0),
            "line 2: the line is longer",
        ),
        ("g.graph", "1000000000000 1\n2\n1\n", "line 1: 1,000,000,000,000 nodes are beyond"),
        ("g.graph", "3 2\n2\n1 3\n", "line 1: the header calls for 4 neighbours"),
        ("g.graph", "3 2\n2\n1 4\n2\n", "line 3: a neighbour is not one of 1 to 3"),
        ("g.graph", "3 1\n2\n\n1\n", "listed at only one of its ends"),
        ("g.graph", "2 1 1\n2\n1 5\n", "line 2: a weight"),
        ("g.mtx", MTX + "3 3 2\n2 1\n", "line 2: the size line promises 2 entries"),
        ("g.mtx", MTX + "3 3 1\n4 1\n", "line 3: vertex 4 is outside"),
        ("g.col", "p edge 3 3\ne 1 2\n", "line 1: the header promises 3 edges"),
        ("g.col", "p edge 3 1\nx 1 2\n", "line 2: unknown operation 'x'"),
        ("g.jsonl", '{"u": 1, "v": 2}\n{"u": 1, "v"', "line 2: not one JSON value"),
        ("g.jsonl", '{"u": 1, "v": 2}\n{"u": 1, "weight": 2}\n', "line 2: the record names only"),
        ("g.jsonl", '{"u": null, "v": 2}\n', "line 1: a node must be"),
        ("g.jsonl", "[" * 100_000, "line 1: not one JSON value"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_one_message_with_file_line_and_cause(cli, file_with, name, content, message):
    code, out, err = cli("run", file_with(content, name))
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert name in err and message in err


def test_a_huge_declared_size_allocates_nothing(file_with):
    path = file_with(f"{MTX}{10**12} {10**12} 1\n{10**12} 1\n")
    assert list(em.read_updates(path)) == [(1, 10**12, 1)]


def test_a_missing_file_or_a_directory(tmp_path):
    for path in (tmp_path / "nothing", tmp_path):
        with pytest.raises(em.InputError, match=path.name):
            em.read_updates(path)


def binary_sample(kind):
    buffer = io.BytesIO()
    if kind == "parquet":
        pq.write_table(pa.table({"u": [1, 2], "v": ["a", "b"], "time": [4, 3]}), buffer)
    else:
        book = openpyxl.Workbook()
        book.active.append([1, 2, 3])
        book.save(buffer)
        return without_timestamps(buffer)
    return buffer.getvalue()


def without_timestamps(workbook):
    """So that the seeded mutations meet the same bytes in every run."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(workbook) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            content = re.sub(rb"[\d-]{10}T[\d:.]+Z", b"2026-01-01T00:00:00Z", old.read(name))
            new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


VALID = {
    "g.seq": b"# 4 3\n1 0 1\n1 2 3\n0 0 1\n",
    "g.csv": b'Title\nop,from,to,date\nadd,"a,b",c,2026-03-01\n-,d,e,14/02/2026 9:30\n',
    "g.txt": b"# source target time\n1 2 30\n2 3 10\n3 4 20\n",
    "g.tsv": "from\tto\ttime\nZoë\tb\t1\nb\tc\t2\n".encode("utf-16"),
    "out.g": b"% sym dynamic\n1 2 +1 100\n1 2 -1 110\n",
    "g.graph": b"% c\n3 2 11\n5 2 9\n5 1 9 3 8\n5 2 8\n",
    "g.col": b"c x\np edge 3 2\ne 1 2\ne 2 3\n",
    "g.mtx": MTX.encode() + b"3 3 2\n2 1\n3 2\n",
    "dense.mtx": b"%%MatrixMarket matrix array real general\n2 1\n0\n1.5\n",
    "g.jsonl": b'{"op": "add", "u": "a", "v": 1, "time": 5}\n{"u": 2, "v": 3, "time": 4}\n',
    "grid.csv": b",Mon,Tue,Wed\nAnn,x,,1\nBo,,0.5,no\n",
    "lists.txt": b"Ann: Bo Cy\nBo: Cy\nCy: Ann Di\n",
    "g.json": b'{"nodes": [{"id": 1}], "links": [{"source": 1, "target": "a", "time": 3}]}',
    "g.gml": b'graph [ node [ id 0 label "a" ] node [ id 1 ] edge [ source 0 target 1 ] ]',
    "g.graphml": b'<graphml><graph><edge source="a" target="b"/></graph></graphml>',
    "g.gz": gzip.compress(b"1 2 3\n4 5 6\n", mtime=0),
    "g.parquet": binary_sample("parquet"),
    "g.xlsx": binary_sample("xlsx"),
}
SPLICES = [b"", *(bytes([c]) for c in b'\n\r\t ,;"#%-.019:e{[\0\xff'), b"9" * 30, "²٣".encode()]


@pytest.mark.parametrize("name", VALID)
def test_a_mutated_file_gives_a_valid_result_or_an_input_error(file_with, name):
    rng, refused, rounds = random.Random(name), 0, 60 if name == "g.xlsx" else 200
    for _ in range(rounds):
        data = bytearray(VALID[name])
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 1, 3, 999])] = rng.choice(SPLICES)
        try:
            updates = em.read_updates(
                file_with(bytes(data), name), window=rng.choice([None, None, "9s"])
            )
            m = em.BipartiteMatching() if updates.bipartite else em.DynamicMatching()
            m.apply(list(updates))
            m.verify()
        except em.InputError as error:
            assert name in str(error)
            refused += 1
    assert 0 < refused < rounds
