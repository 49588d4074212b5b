"""Each table is read as the edges beside it, or refused with the flags that settle it."""

import json
import re
import shlex

import pytest
from support import SHARED, needs_shared

import evermatch as em
from evermatch.layout.decision import decide
from evermatch.layout.evidence import Evidence
from evermatch.layout.model import Layout, Request


def updates_in(path, **keywords):
    """As "a-b", or "!a-b" for a removal."""
    return " ".join(f"{'!' * (not op)}{u}-{v}" for op, u, v in em.read_updates(path, **keywords))


READ = {
    "index": (",a,b\n0,Ann,Mon\n1,Bo,Tue\n", "Ann-Mon Bo-Tue"),
    "index thrice": (",Unnamed: 0,Unnamed: 0.1,a,b\n0,0,0,5,6\n1,1,1,6,7\n", "5-6 6-7"),
    "ids with gaps": ("id,student,project\n4,Ann,Law\n9,Ann,Art\n", "Ann-Law Ann-Art"),
    "ids over numbers": ("row,worker,shift\n1,7,8\n2,7,9\n", "7-8 7-9"),
    "no header, row numbers": ("1,Ann,Mon\n2,Ann,Tue\n3,Bo,Mon\n", "Ann-Mon Ann-Tue Bo-Mon"),
    "each once": ("id,manager,since\n1,7,2020\n2,7,2021\n3,8,2020\n", "1-7 2-7 3-8"),
    "weight first": ("weight,who,whom\n3,Ann,Bo\n", "Ann-Bo"),
    "date as an end": ("worker,date,hours\nAnn,2026-03-01,8\n", "Ann-2026-03-01"),
    "action as an end": ("robot,action\nR2,weld\nR3,weld\n", "R2-weld R3-weld"),
    "a remark": ("worker,shift,note\nAnn,Mon,if need be\nBo,Mon,\n", "Ann-Mon Bo-Mon"),
    "crosses": (",Mon,Tue\nAnn,x,\nBo,X,x\nCy,,\n", "Ann-Mon Bo-Mon Bo-Tue"),
    "yes and no": ("Who;A;B\nAnn;Yes;no\nBo;no;yes\n", "Ann-A Bo-B"),
    "another sign": ("Name,Mon,Tue\nAnn,o,\nBo,,o\n", "Ann-Mon Bo-Tue"),
    "dates above": (
        "Name,2026-03-01,2026-03-02\nAnn,1,0\nBo,0,1\n",
        "Ann-2026-03-01 Bo-2026-03-02",
    ),
    "numbered grid": ("worker,1,2,3\n1,0,1,0\n2,1,0,0\n", "1-2 2-1"),
    "title and totals": (
        "Rota\n\n,Mon,Tue,Total\nAnn,1,0,1\nBo,1,1,2\nTotal,2,1,3\n",
        "Ann-Mon Bo-Mon Bo-Tue",
    ),
    "indexed grid": (",name,Mon,Tue\n0,Ann,1,0\n1,Bo,0,1\n", "Ann-Mon Bo-Tue"),
    "scores": ("reviewer,P1,P2,P3\nAnn,0.5,,0\nBo,3,1,\n", "Ann-P1 Bo-P1 Bo-P2"),
    "no corner": ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 0\n"c" 0 0 0\n', "a-b b-a"),
    "names above only": ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a-b b-a b-c c-b"),
    "no header, marks": ("Ann,1,0,0\nBo,0,1,1\n", "Ann-0 Bo-1 Bo-2"),
    "triangle": ("0 1 1\n0 0 1\n0 0 0\n", "0-1 0-2 1-2"),
    "savetxt": (
        "0.0e+00 2.5e+00 0.0e+00\n2.5e+00 0.0e+00 0.0e+00\n0.0e+00 0.0e+00 0.0e+00\n",
        "0-1 1-0",
    ),
    "rectangle": ("0 1 0 0\n1 0 0 1\n", "0-1 1-0 1-3"),
    "verbs": ("what,a,b\nlink,x1,x2\nunlink,x1,x2\n", "x1-x2 !x1-x2"),
    "signs": ("u,v,sign\n1,2,+\n2,3,+\n1,2,-\n", "1-2 2-3 !1-2"),
    "event digits": ("event,u,v\n1,5,6\n0,5,6\n", "5-6 !5-6"),
    "leading digits": ("1,a,b\n1,b,c\n0,a,b\n", "a-b b-c !a-b"),
    "signed": ("u,v,sign\n1,2,1\n2,3,-1\n", "1-2 2-3"),
    "a type of edge": ("type,u,v\nfriend,a,b\nfoe,b,c\n", "a-b b-c"),
    "list in a cell": (
        'student,picks\nAnn,"Law, Art"\nBo,Art\nCy,"Art, Law"\n',
        "Ann-Law Ann-Art Bo-Art Cy-Art Cy-Law",
    ),
    "Python lists": ("student,choices\nAnn,\"['Law', 'Art']\"\nBo,[]\n", "Ann-Law Ann-Art"),
    "surnames first": (
        'author,paper\n"Lee, A.",P1\n"Lee, B.",P1\n"Wu, A.",P2\n',
        "Lee, A.-P1 Lee, B.-P1 Wu, A.-P2",
    ),
    "places": (
        'person,city\nAnn,"Lyon, France"\nBo,"Nice, France"\nCy,Rome\n',
        "Ann-Lyon, France Bo-Nice, France Cy-Rome",
    ),
    "choices": ("Name,1st choice,2nd choice\nAnn,Law,Art\nBo,Art,\n", "Ann-Law Ann-Art Bo-Art"),
    "numbered choices": ("student,choice1,choice2\n7,1,2\n8,2,3\n", "7-1 7-2 8-2 8-3"),
    "ragged": ("a,b,c,d\nb,c\nc\nd,b,c\n", "a-b a-c a-d b-c d-b d-c"),
    "regular": ("1 2 3\n2 1 3\n3 1 2\n", "1-2 1-3 2-1 2-3 3-1 3-2"),
    "degrees": ("1 2 5 6\n2 1 5\n3 0\n", "1-5 1-6 2-5"),
    "colons": ("Ann Lee: Bo Wu, Cy\nBo Wu: Cy\nCy:\n", "Ann Lee-Bo Wu Ann Lee-Cy Bo Wu-Cy"),
    "arrows": ("a->b\nb->c\n", "a-b b-c"),
    "DOT lines": ('"New York" -- Rome;\nRome -- Oslo;\n', "New York-Rome Rome-Oslo"),
    "weighted arrows": ("a -> b 5\nb -> c 7\n", "a-b b-c"),
    "dashes": ("Ann Lee - Bo\nJean-Luc - Bo\n", "Ann Lee-Bo Jean-Luc-Bo"),
    "tight dashes": ("1-2\n2-3\n", "1-2 2-3"),
    "dashes in names": ("Mon - early,Ann\nMon - late,Ann\n", "Mon - early-Ann Mon - late-Ann"),
    "tuples": ("('a', 'b c'),\n('b c', 'd')\n", "a-b c b c-d"),
    "a relation": ("Ann likes Bo\nBo likes Cy\n", "Ann-Bo Bo-Cy"),
    "n and m from 0": ("4 3\n0 1\n1 2\n2 3\n", "0-1 1-2 2-3"),
    "n and m, weights": ("3 2\n1 2 9\n2 3 9\n", "1-2 2-3"),
    "m alone": ("2\n10 20\n20 30\n", "10-20 20-30"),
    "like counts": ("3 2\n1 2\n2 3\n", "3-2 1-2 2-3"),
    "usual words": ("Mentor,Mentee\nAnn,Bo\n", "Ann-Bo"),
    "numbered things": ("worker1,shift1\nworker2,shift1\n", "worker1-shift1 worker2-shift1"),
    "over codes": ("Lathe,Jig\nL1,J1\nL2,J2\nL3,J3\n", "L1-J1 L2-J2 L3-J3"),
    "a frame's 0,1": ("0,1\nAnn,Bo\nBo,Cy\n", "Ann-Bo Bo-Cy"),
    "floats": ("u,v\n1,2.0\n2,3.0\n", "1-2 2-3"),
    "other floats": ("u;v\n1;2,0\n2;1.20E+01\n12;3\n3;4\n4;x\n", "1-2 2-12 12-3 3-4 4-x"),
    "two headers": ("Staff,Line\nfoo,bar\n1,2\n2,3\n3,4\n4,5\nTotal,14\n", "1-2 2-3 3-4 4-5"),
    "names last": ("Mon,Tue,Who\n1,0,Ann\n0,1,Bo\n", "Ann-Mon Bo-Tue"),
    "remarks": (",Mon,Tue,Notes\nAnn,x,,new\nBo,,x,\n", "Ann-Mon Bo-Tue"),
    "NetworkX attributes": ("a b {'w': 1}\nb c {'w': 'a -> b'}\n", "a-b b-c"),
    "tight colons": ("1:2 3\n2:3\n3:\n", "1-2 1-3 2-3"),
    "times of day": ("09:00 Ann\n10:00 Ann\n", "09:00-Ann 10:00-Ann"),
    "a winner": ("home,away,winner\nA,B,A\nB,C,C\nC,A,C\n", "A-B B-C C-A"),
    "paths": ("file,uses\nx/a,x/y/b\nx/b,y/x\nx/c,y\n", "x/a-x/y/b x/b-y/x x/c-y"),
    "versions": ("u,v\n1,1.0\n1.0,1.5\n", "1-1.0 1.0-1.5"),
}


@pytest.mark.parametrize("case", READ)
def test_what_the_cells_make_plain_is_read(file_with, case):
    content, expected = READ[case]
    assert updates_in(file_with(content)) == expected


STARS = "Ann,Mon\nBo,Mon\nCy,Tue\nAnn,Tue\nBo,Wed\nCy,Wed\n"
AMBIGUOUS = {
    "header or edge": "Welder,Bay\n" + STARS,
    "counts or edge": "4 3\n1 2\n2 3\n1 4\n",
    "truncated": "6 9\n1 2\n2 3\n3 4\n4 5\n5 6\n",
    "square": "0 1 1\n1 1 0\n0 0 1\n",
    "scores or ids": "welder,foo,bar\nAnn,3,5\nBo,4,2\n",
    "partly a grid": "Name,Team,Mon,Tue\nAnn,Red,x,\nBo,Red,,x\n",
    "worded grid": "Name,Mon,Tue\nAnn,early,\nBo,maybe,late\n",
    "own verbs": "u,v,what\na,b,hired\nb,c,hired\na,b,fired\nb,c,fired\n",
    "sign or operation": "5 6 1\n6 7 1\n5 6 -1\n",
    "long grid": "worker,shift,available\nAnn,Mon,yes\nAnn,Tue,no\n",
    "ones first": "1 2 3\n1 3 4\n1 4 5\n1 5 6\n",
    "players": "team,player 1,player 2\nRed,Ann,Bo\nBlue,Cy,Di\nTan,Ed,Flo\n",
    "id and name": "student_id,student_name,project\n7,Ann,Law\n7,Ann,Art\n",
    "serial": "ticket,who,whom\n1,Ann,Bo\n2,Bo,Cy\n3,Ann,Cy\n",
    "semicolons": "who,what\nAnn,Law;Art\nBo,Music\n",
    "spaces": "Ann Lee Bo Wu\nAnn Lee Cy Fox\nBo Wu Cy Fox\n",
    "two or three": "1 2 3\n2 3\n3 4 1\n4 1\n",
}


@pytest.mark.parametrize("case", AMBIGUOUS)
def test_a_doubt_names_flags_that_work_and_differ(cli, file_with, case):
    path = file_with(AMBIGUOUS[case])
    code, out, err = cli("run", path)
    assert (code, out, err.count("\n")) == (2, "", 1)
    readings = []
    for flags in re.findall(r"\((--[^)]+)\)", err):
        code, out, err = cli("inspect", path, "--json", *shlex.split(flags))
        assert code == 0, (flags, err)
        readings.append(str([json.loads(out)[key] for key in ("updates", "bipartite")]))
    assert len(set(readings)) == len(readings) >= 2


@pytest.mark.parametrize(
    ("content", "keywords", "expected"),
    [
        ("worker,date,x\nAnn,2026-03-01,y\n", {"columns": "worker,date"}, "Ann-2026-03-01"),
        ("action,date,x\nweld,Mon,y\n", {"columns": "action,date"}, "weld-Mon"),
        ("0 1 1\n1 0 1\n1 1 0\n", {"layout": "edges"}, "0-1 1-0 1-1"),
        ("op,u,v\nremove,a,b\n", {"layout": "edges"}, "a-b"),
        ("1 2 3\n0 4 5\n", {"layout": "events"}, "2-3 !4-5"),
        ("a b c\n", {"layout": "adjacency"}, "a-b a-c"),
        ("a,b/c\n", {"list_separator": "/"}, "a-b a-c"),
        ("a::b c\n", {"separator": "::"}, "a-b c"),
        ("a,1 b,2\n", {"separator": "blank"}, "a,1-b,2"),
        ("3 5\n0 2\n", {"layout": "grid"}, "0-0 0-1 1-1"),
        ("a,b,in\na,b,out\n", {"operations": "in,out"}, "a-b !a-b"),
    ],
)
def test_a_flag_always_wins(file_with, content, keywords, expected):
    assert updates_in(file_with(content), **keywords) == expected


def test_a_grid_has_two_sides_and_a_matrix_one(file_with):
    assert em.read_updates(file_with(",1,2,3\n1,x,,\n2,,x,x\n")).bipartite
    assert not em.read_updates(file_with(",a,b\nb,1,0\na,0,1\n")).bipartite
    assert em.read_updates(file_with(",a,b\nb,1,0\na,0,1\n"), bipartite=True).layout == "grid"


@pytest.mark.parametrize("case", ["choices", "crosses", "verbs"])
def test_a_layout_survives_json(case):
    rows = [line.split(",") for line in READ[case][0].splitlines()]
    layout = decide(Evidence(rows, separator=","), Request()).layout
    assert Layout.from_dict(json.loads(json.dumps(layout.as_dict()))) == layout != Layout()
    for damage in ({"u": 99}, {"kind": "other"}, {"more": 1}):
        with pytest.raises(em.InputError, match="damaged"):
            Layout.from_dict(layout.as_dict() | damage)


@needs_shared
def test_reference_tables(cli):
    for case in json.loads((SHARED / "tables" / "expected.json").read_text()):
        code, out, err = cli("run", SHARED / "tables" / case["file"], *case["args"], "--json")
        if not (code == 2 and case.get("may_refuse")):
            assert code == 0, err
            result = json.loads(out)
            assert (result["edges"], result["size"]) == (case["edges"], case["size"]), case
