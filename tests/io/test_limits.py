import gzip

import pytest

import evermatch as em
from evermatch.io import cells, decoding, sample


@pytest.mark.parametrize("separator", [",", " ", "\t", " -> "])
@pytest.mark.parametrize("before", [0, 2000])
def test_too_many_columns(file_with, separator, before):
    path = file_with(f"1{separator}2\n" * before + separator.join("a" * (cells.MOST_COLUMNS + 1)))
    with pytest.raises(em.InputError, match=f"line {before + 1}: .* limit of 100,000 columns"):
        list(em.read_updates(path))


@pytest.mark.parametrize("filler", [b"#" + b"x" * 2**16 + b"\n", b"\n", b"% x\n"])
def test_detection_stops_at_its_limit(file_with, monkeypatch, filler):
    monkeypatch.setattr(sample, "SEARCHED_BYTES", decoding.BLOCK_SIZE)
    some, many = (filler * (size // len(filler)) + b"1 2\n" for size in (2**18, 2**21))
    assert list(em.read_updates(file_with(gzip.compress(some, 1)))) == [(1, 1, 2)]
    with pytest.raises(em.InputError, match="no data begins within the limit"):
        em.read_updates(file_with(gzip.compress(many, 1)))


def test_an_open_quote_does_not_swallow_the_file(file_with):
    with pytest.raises(em.InputError, match="line 3: a quote opens here"):
        list(em.read_updates(file_with('u,v\na,b\n"c,d\n' + "e,f\n" * 10**6)))


def test_an_error_says_when_the_format_was_a_guess(file_with):
    path = file_with("3 2\n2\n1 3\n", "g.graph")
    with pytest.raises(em.InputError, match=r"read as metis, which is a guess.*--format"):
        list(em.read_updates(path))
    with pytest.raises(em.InputError, match=r"\(see --format\)$"):
        list(em.read_updates(path, format="metis"))
