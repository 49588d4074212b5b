import random

import numpy as np
import pytest
import scipy.io
from scipy import sparse

import evermatch as em


def weights_in(path, **keywords):
    return [w for op, _, _, w in em.read_updates(path, weighted=True, **keywords) if op]


@pytest.mark.parametrize(
    ("content", "weights"),
    [
        ("1 2 9007199254740993\n2 3 -4\n", [2**53 + 1, -4]),
        ("1 2 0.1 100\n2 3 1e-9 200\n", [0.1, 1e-9]),
        ("a b 0,5\nb c 1,250\n", [0.5, 1.25]),
        ("u;v;cost\na;b;1.234,5\nb;c;\N{MINUS SIGN}2,0\n", [1234.5, -2.0]),
        ('u,v,score\na,b,"1,234,567"\n', [1234567]),
        ("id,worker,shift,hours\n1,Ann,Mon,8\n2,Ann,Tue,6\n", [8, 6]),
        ("u,v,cost,weight\na,b,1,2\n", [2]),
        ("op,u,v,weight\nadd,a,b,3\nremove,a,b,\n", [3]),
        ("# 3 3\n1 0 1 5\n0 0 1\n1 1 2 6\n", [5, 6]),
        ("% asym posweighted\n1 2 2.5 20\n2 3 1.5 10\n", [1.5, 2.5]),
        ("p sp 3 2\na 1 2 7\na 2 3 9\n", [7, 9]),
        ("3 2 11\n5 2 9\n5 1 9 3 0\n5 2 0\n", [9, 0]),
        ('[1, "a", "b", 4]\n[0, "a", "b"]\n', [4]),
        ('["a", "b", 4]\n["b", "c", 5]\n', [4, 5]),
        (";P1;P2;P3\nAnn;0,5;;0\nBo;;2,0;\n", [0.5, 0.0, 2.0]),
        (",Mon,Tue\nAnn,1,0\nBo,0,1\n", [1, 1]),
        ("0 3 0\n3 0 0\n0 0 0\n", [3, 3]),
        ("a b\nb c\n", [1, 1]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_weights_keep_their_type(file_with, content, weights):
    assert repr(weights_in(file_with(content))) == repr(weights)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["1", "nan"], "line 3: 'nan' is not a weight"),
        (["1e999"], "line 2: '1e999' is not a weight"),
        (["1", ""], "line 3: the weight is missing"),
        (["#DIV/0!"], "error value"),
        ([str(2**63)], "too large"),
        (["1,234"], "--decimal comma or --decimal point"),
        (["0,5", "1.234"], "line 3: the point"),
    ],
)
def test_bad_weights_matter_only_if_weights_are_wanted(file_with, cells, message):
    path = file_with("u;v;weight\n" + "".join(f"a;b;{cell}\n" for cell in cells))
    assert len(list(em.read_updates(path))) == len(cells)
    with pytest.raises(em.InputError, match=message):
        weights_in(path)


def test_flags_settle_the_mark_and_the_column(file_with):
    path = file_with("u;v;cost;score\na;b;1,234;5\n")
    with pytest.raises(em.InputError, match=r"weight=score.*weight=cost"):
        weights_in(path)
    assert weights_in(path, columns="weight=cost", decimal="comma") == [1.234]
    assert weights_in(path, columns="u,v,cost", decimal="point") == [1234]


def test_floats_are_those_that_python_reads(file_with):
    rng = random.Random(0)
    values = [rng.uniform(-1, 1) * 10 ** rng.randint(-12, 12) for _ in range(2000)]
    cells = [rng.choice(["{!r}", "{:.4f}", "{:.9f}", "{:E}"]).format(x) for x in values]
    path = file_with("u,v,weight\n" + "".join(f"a,b,{cell}\n" for cell in cells))
    assert weights_in(path) == list(map(float, cells))


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("mirror", [0, 1, -1])
def test_matrix_entries(tmp_path, any_block_size, dense, mirror):
    a = sparse.random(7, 7, 0.3, random_state=2)
    matrix = (a + mirror * a.T).toarray()
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix if dense else sparse.coo_array(matrix))
    found = np.zeros((7, 7))
    for _, row, column, w in em.read_updates(tmp_path / "m.mtx", weighted=True, bipartite=True):
        found[row - 1, column - 1] = w
    assert (found == matrix).all()
