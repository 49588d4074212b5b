import json

import pytest

from evermatch.io.live import parser_for
from evermatch.layout.model import AmbiguityError, LayoutError

STREAMS = [
    ({}, ["u,v,op", "1,7,1", "1,7,0"], [(1, 1, 7), (0, 1, 7)]),
    ({}, ["type;from;to", "added;a;b", "removed;a;b"], [(1, "a", "b"), (0, "a", "b")]),
    ({}, ["id,worker,shift", "1,Ann,Mon", "2,Bo,Mon"], [(1, "Ann", "Mon"), (1, "Bo", "Mon")]),
    ({}, ["# a, b", "Ann Lee -> Bo", "Bo -> Cy"], [(1, "Ann Lee", "Bo"), (1, "Bo", "Cy")]),
    ({}, ["5 6 1082040961", "1 2 1082040999"], [(1, 5, 6), (1, 1, 2)]),
    ({}, ["1 5000000001 5000000002", "0 1 2"], [(1, 5000000001, 5000000002), (0, 1, 2)]),
    ({}, ['{"who": 1, "what": 2}', '{"what": 3, "who": 4}'], [(1, 1, 2), (1, 4, 3)]),
    ({"layout": "edges"}, ["1 2 1082040961", "0 2 5"], [(1, 1, 2), (1, 0, 2)]),
    ({"layout": "adjacency"}, ["a b c", "d", "b c"], [(1, "a", "b"), (1, "a", "c"), (1, "b", "c")]),
    ({"list_separator": ";", "separator": ","}, ["a,b;c"], [(1, "a", "b"), (1, "a", "c")]),
    ({"weighted": True}, ["add a b 2.5", "remove a b"], [(1, "a", "b", 2.5), (0, "a", "b", 0)]),
    ({"weighted": True}, ["a b 3", "b c 0,5"], [(1, "a", "b", 3), (1, "b", "c", 0.5)]),
]


@pytest.mark.parametrize(("flags", "lines", "updates"), STREAMS, ids=lambda x: str(x)[:24])
def test_a_restored_parser_goes_on_as_the_first_would(flags, lines, updates):
    for stop in range(len(lines) + 1):
        first = parser_for(flags)
        found = [update for line in lines[:stop] for update in first.parse(line)]
        second = parser_for(flags, json.loads(json.dumps(first.state())))
        assert found + [update for line in lines[stop:] for update in second.parse(line)] == updates


@pytest.mark.parametrize("line", ["1 2 1082040961", "0 1 0.5", "1 2 3 4", "1 a 2026-03-01"])
def test_what_one_line_cannot_settle(line):
    with pytest.raises(AmbiguityError, match=r"--layout events.*--layout edges"):
        parser_for({}).parse(line)


def test_a_bad_line_leaves_the_layout_open():
    parser = parser_for({})
    for line in ("swap a b", "2 0 1", "lonely", "add a", "{}", "[]"):
        with pytest.raises(LayoutError):
            parser.parse(line)
    assert parser.layout is None and parser.parse("0 a b") == [(0, "a", "b")]
