"""`evermatch solve` on files."""

import gzip
import json

import fsspec
import numpy as np
import pandas as pd
import pytest

import evermatch as em
from benchmarks import families
from evermatch.cli import solve as command
from evermatch.io.parts import files, text

PATH = {(1, 2), (3, 4)}


@pytest.fixture
def folder(tmp_path):
    """A triangular matrix of order 100, as Spark might leave it."""
    edges, _ = families.make("triangular matrix", 5000)
    table = pd.DataFrame(edges, columns=["worker", "shift"])
    (parts := tmp_path / "edges").mkdir()
    (parts / "day=2").mkdir()
    table[:2000].to_parquet(parts / "a.parquet", row_group_size=300)
    table[2000:3000][["shift", "worker"]].to_parquet(parts / "day=2" / "b")
    table[3000:4000].to_csv(parts / "c.csv.gz")
    table[4000:].to_csv(parts / "d.csv", index=False)
    for name in ("_SUCCESS", ".a.parquet.crc"):
        (parts / name).write_text("not edges")
    (parts / "empty.csv").touch()
    return parts


def test_a_folder_and_then_a_start_from_its_pairs(cli, folder, tmp_path):
    out = tmp_path / "pairs.csv"
    code, printed, err = cli("solve", folder, "--bipartite", "--verify", "--json", "--pairs", out)
    result = json.loads(printed)
    assert (code, result["size"], result["edges_read"], result["verified"]) == (0, 100, 5050, True)
    assert err.splitlines()[-1] == f"evermatch: pass {result['passes']}: 100 pairs, at most 100"
    written = out.read_text()
    assert result["passes"] > 1 and written.startswith("left,right\n")
    code, printed, _ = cli("solve", folder, "--bipartite", "--start", out, "--pairs", out)
    assert "passes     1 in" in printed and "100 (maximum)" in printed
    assert out.read_text() == written


def test_globs_and_files_named_twice(folder):
    assert em.solve(folder / "*.csv*").edges_read == 2050
    assert em.solve([folder / "*", folder / "a.parquet"]).edges_read == 5050


def test_another_file_system():
    with fsspec.open("memory://solve/edges.csv", "w") as file:
        file.write("1,2\n2,3\n3,4\n")
    assert set(em.solve("memory://solve").pairs()) == PATH


def test_pieces_hold_every_row_once(monkeypatch, folder, file_with):
    monkeypatch.setattr(files, "SMALLEST_PIECE", 1)
    monkeypatch.setattr(text, "BLOCK", 50)
    rows = "".join(f"{7**i % 1000},{i}\n" for i in range(60))
    quoted = "u,v,note\n" + '1,2,"a\n8,9,b"\n' * 20
    sources = [file_with(rows, "1.csv"), file_with("u,v\r\n" + rows[:-1], "2.csv")]
    for path in [*sources, file_with(quoted, "3.csv"), folder / "a.parquet"]:
        parts = files.FileParts([path], None, None)
        whole = np.concatenate([batch.second for batch in parts.batches()])
        assert len(whole) == {"3.csv": 20, "a.parquet": 2000}.get(path.name, 60)
        for threads in (1, 3, 50):
            tasks = parts.tasks(threads)
            pieces = [batch.second for (read,) in tasks for batch in read()]
            assert len(tasks) > 1 and np.array_equal(np.concatenate(pieces), whole)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("1,2\n2,3\n2,2\n3,4\n3,4", {}),
        ("\ufeffa;b\r\n1;2\r\n\r\n2; 3\r\n3;4\r\n", {}),
        ("# a SNAP file\n# From\tTo\n1\t2\n2\t3\n3\t4\n", {}),
        ("  1   2 \n 2 3\n3  4\n", {}),
        ('"w","source","target"\n"a,b","1","2"\n,2,3\n0.5,3,4\n', {}),
        (",0,1\n0,1,2\n1,2,3\n2,3,4\n", {}),
        ("0,1\n1,2\n3,4\n", {"header": True}),
        ("9,1,2\n9,3,4\n", {"columns": "2,3"}),
        ("id,B,A\n7,2,1\n7,4,3\n", {"columns": "v=b,u=A", "bipartite": True}),
    ],
)
def test_text_as_people_write_it(file_with, content, options):
    assert set(em.solve(file_with(content), **options).pairs()) == PATH


def test_ids_of_64_bits_come_back(cli, file_with, tmp_path):
    rows = f"{-(2**63)},{2**64 - 1}\n"
    cli("solve", file_with(rows), "--bipartite", "--pairs", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == "left,right\n" + rows


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("z.csv", "u,v\n1,2\n3,\n", "missing value"),
        ("z.csv", "u,v\n1,2\n3\n", "Expected 2 columns"),
        ("z.csv", "u,v\nann,bo\n", "'ann', but ids must be integers: number the nodes"),
        ("z.csv", "u,v\n007,7\n", "'007'"),
        ("z.csv", "u,v\n1.5,7\n", "'1.5'"),
        ("z.csv", f"u,v\n{2**64},7\n", "64 bits"),
        ("z.csv", "x,y\n1,2\n", "no column 'u'"),
        ("z.csv", "1,2,3\n", "3 columns"),
        ("z.csv", 'u,v\n"1,2\n', "quote"),
        ("z.csv", "u,v\n1,2\n".encode("utf-16"), "UTF-16"),
        ("z.csv.gz", gzip.compress(b"u,v\n" + b"1,2\n" * 99, mtime=0)[:-9], "cannot be read"),
        ("z.mtx", "2 2 1\n1 1\n", "evermatch run"),
        ("z.parquet", "", "cannot be read"),
        ("z.parquet", "PAR1 and then nothing", "cannot be read"),
        ("z.parquet", {"u": [1, 2], "v": [3, None]}, "missing value"),
        ("z.parquet", {"u": ["a"], "v": ["b"]}, "number the nodes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_part_is_named(cli, file_with, tmp_path, name, content, message):
    file_with("u,v\n1,2\n", "a.csv")
    if isinstance(content, dict):
        pd.DataFrame(content).to_parquet(tmp_path / name)
    else:
        file_with(content, name)
    code, out, err = cli("solve", tmp_path)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert f"{name}: " in err and message in err


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("id,a,b\n1,2,3\n", [], "--columns"),
        ("op,u,v\n1,2,3\n", [], "operations"),
        ("1,2\n", ["--columns", "a,b"], "no header"),
        ("1,2\n", ["--jobs", "0"], "at least 1"),
        ("1,2\n", ["--jobs", "2", "--scheduler", "tcp://127.0.0.1:1"], "not both"),
        ("1,2\n", ["--eps", "-1"], "eps"),
        ("1,2\n", ["nothing-*.csv"], "no such file"),
    ],
)
def test_bad_usage(cli, file_with, content, flags, message):
    code, _, err = cli("solve", file_with(content), *flags)
    assert code == 2 and message in err


def test_pairs_are_kept_apart_from_the_edges(cli, folder):
    for source, out in [(folder, "day=2/out.csv"), (folder / "*.csv", "d.csv")]:
        code, _, err = cli("solve", source, "--pairs", folder / out)
        assert code == 2 and "cannot write" in err
    assert "also an input" in cli("solve", folder, "--start", folder / "d.csv")[2]
    assert cli("solve", folder / "*.parquet", "--pairs", folder / "out.csv")[0] == 0


def test_ctrl_c_writes_the_best_pairs(cli, folder, tmp_path, monkeypatch):
    def say(message, say=command.say):
        say(message)
        if message.startswith("pass 2"):
            raise KeyboardInterrupt

    monkeypatch.setattr(command, "say", say)
    code, out, err = cli("solve", folder, "--bipartite", "--json", "--pairs", tmp_path / "out.csv")
    result = json.loads(out)
    assert (code, result["proven"], result["passes"]) == (130, False, 2) and "not proven" in err
    assert 50 < len(pd.read_csv(tmp_path / "out.csv")) == result["size"] < 100
