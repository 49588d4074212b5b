"""Tables as people save them."""

import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import evermatch as em
from evermatch.io import tables

CLEAN = "op,source,target\nadd,Zoë,New York\nadd,007,7\nremove,NA,7\n"
UPDATES = [(1, "Zoë", "New York"), (1, "007", 7), (0, "NA", 7)]
SAVED = {
    "clean": CLEAN,
    "no final line end": CLEAN[:-1],
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "stray spaces": CLEAN.replace(",", " , ").replace("\n", "\u00a0\n "),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "blanks and quotes": CLEAN.replace(",", "  ").replace("New York", '"New York"'),
    "title": "Pairs, by week, spring\n\nMade in 2026\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "capitals": CLEAN.replace("op,source,target", "ACTION,Source ID,Target ID"),
    "commented header": "# " + CLEAN,
    "no header": CLEAN.partition("\n")[2],
    "header twice": CLEAN.replace("remove", "op,source,target\nremove"),
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
}


@pytest.mark.parametrize("way", SAVED)
def test_the_way_of_saving_does_not_matter(file_with, any_block_size, way):
    assert list(em.read_updates(file_with(SAVED[way]))) == UPDATES


@pytest.mark.parametrize(
    ("content", "keywords", "edges"),
    [
        ("weight,to,from\n9,b,a\n", {}, [("a", "b")]),
        (",worker,shift\n0,ann,early\n1,bo,late\n", {}, [("ann", "early"), ("bo", "late")]),
        ("worker,shift\n1,1\n", {}, [(1, 1)]),
        ("date,worker,shift\n2026-01-01,ann,early\n", {}, [("ann", "early")]),
        ("worker,shift\nann,early\n", {"header": True}, [("ann", "early")]),
        ("worker,shift\nann,early\n", {"columns": "Shift,Worker"}, [("early", "ann")]),
        ("from,to\n1,2\n", {"header": False}, [("from", "to"), (1, 2)]),
        ("a b\nu v\nv w\n", {}, [("a", "b"), ("u", "v"), ("v", "w")]),
        ("u v\nv w\n", {}, [("u", "v"), ("v", "w")]),
        ("Nodes,Nodes\nu,v\n1,2\n", {}, [(1, 2)]),
        ("My small graph here\n1 2\n2 3\n", {}, [(1, 2), (2, 3)]),
        ("x,1,2\n", {"columns": "2,3"}, [(1, 2)]),
        ("x 1 2 +\n", {"columns": "_,v,u,op"}, [(2, 1)]),
        ("x,1,2,+\n", {"columns": "u=3,v=1,op=4"}, [(2, "x")]),
        ("u,v\n#python,#java\n# a remark, really\n", {}, [("#python", "#java")]),
        ('u,v\n"a,\nb",c\n"say ""hi""",d\n', {}, [("a,\nb", "c"), ('say "hi"', "d")]),
        (
            "-0 +1\n1.0 1e3\n-5 18446744073709551617\n",
            {},
            [("-0", "+1"), ("1.0", "1e3"), (-5, 2**64 + 1)],
        ),
        ("u,v\nЖук,Дом\n".encode("cp1251"), {"encoding": "cp1251"}, [("Жук", "Дом")]),
    ],
)
def test_columns_and_labels(file_with, any_block_size, content, keywords, edges):
    assert [(u, v) for _, u, v in em.read_updates(file_with(content), **keywords)] == edges


def test_a_first_row_that_may_be_a_header_gets_a_note(file_with):
    updates = em.read_updates(file_with("welder,bay\nann,early\nbo,late\n"))
    assert len(list(updates)) == 3
    assert updates.notes == ["the first row, ['welder', 'bay'], was read as an edge; see --header"]


@settings(max_examples=300)
@given(
    st.lists(st.lists(st.text('0127-+ ."#', max_size=3), min_size=2, max_size=4), max_size=3),
    st.sampled_from([" ", ",", "\t", " ; "]),
)
def test_the_compiled_parser_agrees_with_the_general_one(tmp_path_factory, rows, separator):
    path = tmp_path_factory.getbasetemp() / "agreement.txt"
    lines = [["op", "u", "v"], ["1", "5", "-6"], *rows]
    path.write_text("".join(separator.join(row) + "\n" for row in lines))

    def outcome():
        try:
            return list(em.read_updates(path))
        except em.InputError as error:
            return str(error)

    compiled = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tables, "parse_rows", lambda *_: None)
        assert outcome() == compiled


@pytest.mark.parametrize("header", ["u v weight", "u v time"])
def test_a_file_that_needs_no_sorting_is_not_held_in_memory(file_with, header):
    def peak(rows):
        path = file_with(f"{header}\n" + "123456 654321 5\n" * rows)
        tracemalloc.start()
        count = sum(map(len, em.read_updates(path).chunks()))
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert count == rows
        return peak

    assert peak(2_000_000) < 1.2 * peak(500_000)
