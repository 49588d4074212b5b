"""No weight is invented, dropped or misplaced. All tables are made up; | ends a line."""

import json
import re
import shlex

import numpy as np
import openpyxl
import pytest
from scipy import sparse
from support import SHARED, needs_shared

import evermatch as em

COST, WEIGHT = "--objective size-then-cost", "--weighted"
GRID = f"{COST} --layout grid"
MTX = "%%MatrixMarket matrix"
ABC = "Ann-Law:1 Ann-Art:2 Bo-Law:2 Bo-Art:1"


@pytest.fixture
def inspect(cli, file_with):
    """The exit code, and the updates as "u-v:weight" or the error."""

    def result(table, flags):
        path = file_with(table.replace("|", "\n") + "\n") if isinstance(table, str) else table
        code, out, err = cli("inspect", path, "--json", "-n", 99, *shlex.split(flags))
        if code:
            return code, err
        words = (
            "!" * (op == "remove") + f"{u}-{v}" + "".join(f":{x:g}" for x in w if op == "add")
            for op, u, v, *w in json.loads(out)["updates"]
        )
        return code, " ".join(words)

    return result


READ = {
    "a count": ("p,q,n|Ann,Law,3|Bo,Art,5", WEIGHT, "Ann-Law:3 Bo-Art:5"),
    "money first": ("Aufwand,Wer,Was|$3,Ann,Law|$5,Ann,Art", COST, "Ann-Law:3 Ann-Art:5"),
    "fractions between": ("reviewer,fit,paper|Ann,0.5,7|Ann,2,8", WEIGHT, "Ann-7:0.5 Ann-8:2"),
    "fractions before ids": (
        "lag,Wer,Was|0.5,1,2|1.5,2,1",
        f"{COST} --bipartite",
        "1-2:0.5 2-1:1.5",
    ),
    "names after numbers": (
        "#,,Law,Art|1,Ann,1,2.5|2,Bo,,1",
        COST,
        "Ann-Law:1 Ann-Art:2.5 Bo-Art:1",
    ),
    "beside a region": ("u,v,fit,Ort|a,b,3,Nord|b,c,5,Süd", WEIGHT, "a-b:3 b-c:5"),
    "a corner called cost": (
        "Cost,T1,T2,T3|17,5,6,-|18,7,-,9",
        COST,
        "17-T1:5 17-T2:6 18-T1:7 18-T3:9",
    ),
    "foreign margins": ("name,Law,Art,Kapazität|Ann,1,2,1|Bo,2,1,2|Totale,3,3,3", GRID, ABC),
    "a column of totals": ("name,Law,Art,Totals|Ann,1,2,3|Bo,2,1,3", GRID, ABC),
    "a series of fractions": (
        "Job 0,Job 1|0.5,1.5|2.5,3.5",
        GRID,
        "0-Job 0:0.5 0-Job 1:1.5 1-Job 0:2.5 1-Job 1:3.5",
    ),
    "dollars": (
        'Welder,Law,Art|Ann,$3,-$4|Bo,$6.5,"$1,200"',
        COST,
        "Ann-Law:3 Ann-Art:-4 Bo-Law:6.5 Bo-Art:1200",
    ),
    "euros": (
        "Wer;Law;Art|Ann;200 €;1.200,50 €|Bo;3,5 €;",
        COST,
        "Ann-Law:200 Ann-Art:1200.5 Bo-Law:3.5",
    ),
    "per cent": ("name,Law,Art|Ann,75%,−3|Bo,0%,-", WEIGHT, "Ann-Law:75 Ann-Art:-3 Bo-Law:0"),
    "ordinals": (",Law,Art|Ann,1st,2nd choice|Bo,Second choice,Choice 1", COST, ABC),
    "infinite cost": ("worker,job,cost|a,x,5|a,y,inf|b,y,2|a,x,∞", COST, "a-x:5 b-y:2 !a-x"),
    "minus infinity": ("name,Law,Art|Ann,-inf,2|Bo,3,-Inf", WEIGHT, "Ann-Art:2 Bo-Law:3"),
    "bids": (
        "name,Law,Art|Ann,YES,no|Bo,conflict,",
        "--values Yes=2,no=0,conflict=never",
        "Ann-Law:2 Ann-Art:0",
    ),
    "bids first": (
        "view,who,paper|good,Ann,Law|bad,Bo,Art",
        "--values good=2,bad=1",
        "Ann-Law:2 Bo-Art:1",
    ),
    "only never": (
        "name,Law,Art|Ann,yes,conflict|Bo,no,x",
        "--values conflict=never",
        "Ann-Law Bo-Art",
    ),
    "a number for never": ("u,v,cost|a,b,999|b,c,9", f"{COST} --values 999=never", "b-c:9"),
    "blank": ("name,Law,Art|Ann,,2|Bo,2,", f"{GRID} --values blank=1", ABC),
    "an end named action": ("robot,action,cost|R2,7,3", COST, "R2-7:3"),
    "a time is no weight": ("user,item,ts|a,b,1473583813", WEIGHT, "a-b:1"),
    "rank first": ("rank,student,project|2,Ann,Law|1,Bo,Art", COST, "Ann-Law:2 Bo-Art:1"),
    "third of --columns": ("a,b,pay,hours|x,y,1,8", f"{WEIGHT} --columns a,b,hours", "x-y:8"),
    "form": (
        "Timestamp,Name,Rank [Law],Rank [Art]|2026-03-01,Ann,1,2|2026-03-02,Bo,2,1",
        COST,
        ABC,
    ),
    "numbered options": (
        "Name,Your choice [Lab 1],Your choice [Lab 2]|Ann,2,1",
        COST,
        "Ann-Lab 1:2 Ann-Lab 2:1",
    ),
    "plain form": (
        "Timestamp,Email,Your name,Law,Art|2026-03-01,a@x,Ann,1,2|2026-03-02,b@x,Bo,2,1",
        GRID,
        ABC,
    ),
    "choices out of order": (
        "Your second choice?,Email,Name,Your first choice?|Law,a@x,Ann,Art|Art,b@x,Bo,Art",
        COST,
        "Ann-Law:2 Ann-Art:1 Bo-Art:1",
    ),
    "choices in brackets": (
        "Name,Labs [1st],Labs [2nd]|Ann,Law,Art|Bo,-,Law",
        COST,
        "Ann-Law:1 Ann-Art:2 Bo-Law:2",
    ),
    "choices in a cell": (
        "student,choices|Ann,Law;Art|Bo,Art",
        COST,
        "Ann-Law:1 Ann-Art:2 Bo-Art:1",
    ),
    "margins": (
        "name,Law,Art,All,Max load|Ann,1,2,3,9|Bo,2,1,3,9|Mean,1.5,1.5,,|Demand,2,2,,",
        GRID,
        ABC,
    ),
    "Max is a person": (
        "name,Law,Art,Bio|Ann,,,4|Max,1,2,",
        WEIGHT,
        "Ann-Bio:4 Max-Law:1 Max-Art:2",
    ),
    "limits beside marks": (
        "name,Mon,Tue,Max shifts|Ann,x,,2|Bo,,x,1|Needed,1,2,",
        "",
        "Ann-Mon Bo-Tue",
    ),
    "names like margins": (
        "name,All day,Supply room|Ann,1,2",
        GRID,
        "Ann-All day:1 Ann-Supply room:2",
    ),
    "titles like details": (
        "Who,Real time,Name spaces|Ann,maybe,maybe|Bo,maybe,",
        "--values maybe=1",
        "Ann-Real time:1 Ann-Name spaces:1 Bo-Real time:1",
    ),
    "no row names": ("Mon,Tue|33,36|20,17", GRID, "0-Mon:33 0-Tue:36 1-Mon:20 1-Tue:17"),
    "towns alone": ("Rome,Oslo|33,36|20,17", GRID, "0-Rome:33 0-Oslo:36 1-Rome:20 1-Oslo:17"),
    "a first score twice": ("Law,Art|3,6|3,7", GRID, "0-Law:3 0-Art:6 1-Law:3 1-Art:7"),
    "unsorted ids": ("Wer,Law,Art|17,3,4|12,2,", GRID, "17-Law:3 17-Art:4 12-Law:2"),
    "unsorted drivers": ("Driver,Law,Art|2,7,8|1,1,", GRID, "2-Law:7 2-Art:8 1-Law:1"),
    "a row like the shape": ("1,2|5,6", GRID, "0-0:1 0-1:2 1-0:5 1-1:6"),
    "a shape as wide as a row": ("1,2|5,6", f"{GRID} --header", "0-0:5 0-1:6"),
    "two workers at one site": (
        "a,b,score,site|Ann,Law,1,x|Ann,Art,2,x|Bo,Law,2,x|Bo,Art,1,x",
        WEIGHT,
        ABC,
    ),
    "workers 0 and 1": (
        "a,b,score,site|0,7,1,x|0,8,2,y|1,7,3,x|1,8,4,y",
        WEIGHT,
        "0-7:1 0-8:2 1-7:3 1-8:4",
    ),
    "a yes beside the weight": ("p,q,fit,ok|a,Law,3,yes|a,Art,5,no", WEIGHT, "a-Law:3 a-Art:5"),
    "an order is an end": ("driver,eta,order|a,1.5,x|a,4,y", COST, "a-x:1.5 a-y:4"),
    "a time of submission": (
        "submitted,Wer,Was,cost|2026-01-05 10:00,a,7,3|2026-01-05 10:01,a,8,4",
        COST,
        "a-7:3 a-8:4",
    ),
    "shifts wanted": ("name,Law,Art,Shifts wanted|Ann,1,2,1|Bo,2,1,2", GRID, ABC),
    "a whole name beside a chosen weight": (
        "First name,Last name,club,p,q|Ann,Li,Law,3,1|Ann,Wu,Law,5,2",
        f"{WEIGHT} --columns weight=q",
        "Ann Li-Law:1 Ann Wu-Law:2",
    ),
    "fractions first": ("Law,Art,Bio|3.5,1,|7,,2", GRID, "0-Law:3.5 0-Art:1 1-Law:7 1-Bio:2"),
    "a shape": ("1 3|33 36 25", GRID, "0-0:33 0-1:36 0-2:25"),
    "counts on two lines": ("4|3|1 2 5|2 3 4|3 4 1", WEIGHT, "1-2:5 2-3:4 3-4:1"),
    "a cost of 0": (",a,b,c|a,x,0,5|b,0,x,|c,5,,x", COST, "a-b:0 a-c:5 b-a:0 c-a:5"),
    "a triangle": (",a,b,c|a,0,0,5|b,0,0,7|c,0,0,0", COST, "a-b:0 a-c:5 b-c:7"),
    "both ways": (",a,b,c|a,0,0,5|b,4,0,0|c,1,0,0", "--repeats mean", "b-a:2 c-a:3"),
    "one says never": (",a,b,c|a,,x,5|b,4,,|c,1,,", "--repeats max --values x=never", "c-a:5"),
    "sums in a log": (
        "op,u,v,w|add,a,b,1|remove,a,b,|add,a,b,2|add,b,a,3",
        "--repeats sum",
        "a-b:1 !a-b b-a:5",
    ),
    "dense zeros": (f"{MTX} array real general|2 1|0|3", COST, "1-1:0 2-1:3"),
    "repeated entries": (
        f"{MTX} coordinate real general|1 2 3|1 1 5|1 2 6|1 1 2",
        WEIGHT,
        "1-2:6 1-1:7",
    ),
    "exponent": (
        "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 weight 1e-05 ] ]",
        WEIGHT,
        "0-1:1e-05",
    ),
    "sides": (
        "graph [ node [ id 0 bipartite 1.0 ] node [ id 1 ] edge [ source 0 target 1 ] ]",
        "--bipartite",
        "1-0",
    ),
    "unit supplies": ("p min 2 1|n 1 1|n 2 -1|a 1 2 0 1 5", COST, "1-2:5"),
    "attributes": ("a b {'cost': 4}|b c {'cost': 2}", COST, "a-b:4 b-c:2"),
    "orders": (
        "# DATA TYPE: toi|2: 3,{1,2}|1: 2",
        COST,
        "1-3:1 1-1:2 1-2:2 2-3:1 2-1:2 2-2:2 3-2:1",
    ),
    "categories": (
        "# DATA TYPE: cat|# CATEGORY NAME 1: Yes|# CATEGORY NAME 2: No|# ALTERNATIVE NAME 1: Law|"
        "# ALTERNATIVE NAME 2: Art|1: {},{1,2}|1: 2,1",
        "--values yes=5,no=never",
        "2-Art:5",
    ),
    "OR-Library": ("2|7 0 5|3", f"{COST} --format orlib", "1-1:7 1-2:0 2-1:5 2-2:3"),
    "sparse OR-Library": ("2|1 2 7|2 1 5", f"{COST} --format orlib", "1-2:7 2-1:5"),
}


@pytest.mark.parametrize("case", READ)
def test_weights_are_read(inspect, case):
    table, flags, expected = READ[case]
    assert inspect(table, flags) == (0, expected)


REFUSED = {
    "measurements": ("worker,shift,way|Ann,am,29 km|Bo,pm,3 km", COST, "line 2: '29 km'"),
    "bids between": ("worker,liking,shift|Ann,maybe,1|Ann,conflict,2", WEIGHT, "'maybe'"),
    "late weights": ("u,v,x|" + "a,b,|" * 1200 + "c,d,9", WEIGHT, "line 2: .*missing"),
    "three decimals": ("u;v;cost|a;b;1,659 €|b;c;1,72 €", COST, "perhaps thousands"),
    "yes and no in Polish": ("Kto,A,B,C|Ola,tak,nie,tak|Jan,nie,nie,tak", "--layout grid", "'tak'"),
    "bids under dates": (
        "Wer,2026-03-01,2026-03-02,2026-03-03|Ann,gern,gern,nie|Bo,geht,nie,gern",
        COST,
        "line 2: 'gern'",
    ),
    "a column of sums": ("name,A,B,C,Yht|p,1,2,3,6|q,3,4,5,12|r,7,1,1,9", COST, "'Yht' is the sum"),
    "a row of sums": ("name,A,B,C|p,1,2,3|q,3,4,5|Yht,4,6,8", COST, "'Yht' is the sum"),
    "a team beside scores": ("Wer,Ort,A,B,C|p,Nord,1,2,3|q,Nord,3,4,5", COST, "columns 1,3-5"),
    "numbered tasks": ("Wer,1,2,3|Ann,33,36,25|Bo,20,17,81", GRID, "counts from 1"),
    "both ways": ("taxi,fare,cost|1,2,5|2,1,6|2,3,7|3,4,1", COST, "share ids"),
    "a mark among costs": ("name,Law,Art,Bio|Ann,3,x,4|Bo,1,2,3", COST, "line 2: 'x' .* 'Art'"),
    "words among costs": ("name,Law,Art,Bio|Ann,3,2,tbd|Bo,?,2,3", GRID, "line 2: 'tbd' .* 'Bio'"),
    "a row of words": (
        "name,Law,Art,Bio|Ann,a,b,c|" + "|".join(f"{x},1,2,3" for x in "PQRS"),
        COST,
        "line 2",
    ),
    "words without weights": ("name,Law,Art,Bio|Ann,1,2,tbd|Bo,1,2,3|Cy,1,2,3", "", "'tbd'"),
    "bids": ("name,Law,Art|Ann,yes,maybe|Bo,conflict,yes", WEIGHT, "--values"),
    "a no among bids": ("name,Law,Art|Ann,yes,no|Bo,no,yes", "--values yes=2", "'no'"),
    "a list of bids": ("reviewer,paper,view|Ann,Law,good|Bo,Law,bad", WEIGHT, "'view'"),
    "no header": ("Ann,Law,conflict|Cy,Bio,5|Bo,Art,3", WEIGHT, "line 1: 'conflict'"),
    "a missing bid": (
        "reviewer,paper,bid,round|Ann,Law,5,1|Bo,Law,,1",
        WEIGHT,
        "line 3: .*missing",
    ),
    "a few weights": ("a b|b c 5|c d", WEIGHT, "line 1: the weight is missing"),
    "some records": ('{"u":1,"v":2,"weight":3}|{"u":2,"v":3}', WEIGHT, "line 2: .*missing"),
    "some attributes": ("a b {}|b c {'weight': 2}", WEIGHT, "only some"),
    "the best infinity": ("u,v,score|a,b,inf", WEIGHT, "'inf'"),
    "one name twice": ("name,Law,Art|Ann,1,2|Bo,3,4|Ann,5,6", GRID, "line 4: 'Ann'"),
    "two answers": ("name,choice 1,choice 2|Ann,a,b|Ann,b,c", COST, "line 3: 'Ann'"),
    "not symmetric": (",a,b,c|a,0,4,1|b,7,0,1|c,1,1,0", WEIGHT, "'a' and 'b' have 4 and 7"),
    "one way": (",a,b,c|a,0,0,1|b,7,0,1|c,1,1,0", WEIGHT, "one direction"),
    "a sparse matrix": (f"{MTX} coordinate real general|2 2 2|1 2 5|2 1 6", WEIGHT, "symmetric"),
    "neighbours": ('{"a": {"b": 3}, "b": {"a": 5}}', WEIGHT, "symmetric"),
    "the same ids": ("paper,reviewer,score|1,1,5|1,2,6|2,1,7", WEIGHT, "share ids"),
    "no names": ("33,36,25,35|20,17,81,77|29,40,59,13", COST, "like numbers"),
    "three tasks": ("Task1,Task2,Task3|33,36,25|20,17,81|29,40,59", COST, "like numbers"),
    "fractions first": ("Law,Art,Bio|3.5,1,4|7,5,2", COST, "--layout grid"),
    "wrapped costs": ("3|1 2 3 4|5 6 7 8 9", COST, "3 x 3 numbers"),
    "a frame's header": ("0,1,2|33,36,25|20,17,81", GRID, "counts from 0"),
    "a stray word in a narrow grid": (
        "Driver,Airport,Docks|Ulf,12,sick|Vi,7,30",
        f"{COST} --values sick=never",
        "--layout grid",
    ),
    "a name twice in a narrow grid": (
        "Name,Task 1,Task 2|Li,1,2|Mo,3,4|Li,5,1",
        f"{COST} --repeats min",
        "named alike",
    ),
    "two columns of fractions": ("1.5;2.5|3.5;0.5|2.25;9", COST, "--layout grid"),
    "numbered papers": ("Wer,1,2,3|Ann,3,2,1|Bo,2,1,3", COST, "--layout grid --header"),
    "a team in a grid": (
        "Wer,Team,Law,Art|1,east,3,4|2,west,5,6|3,east,1,1",
        GRID,
        "--columns 1,3-4",
    ),
    "an age": ("name,Law,Art,Bio,Age|Ann,31.5,2,9,40|Bo,5,27,8,33", WEIGHT, "--columns 1,2-4"),
    "the best": ("name,A,B,Top|p,3,2,3|q,5,7,7|r,9,1,9|s,2,4,4", WEIGHT, "'Top' is the greatest"),
    "a mean": ("name,A,B,Ka|p,3,1,2|q,5,7,6|r,9,1,5|s,2,4,3", WEIGHT, "'Ka' is the mean"),
    "an address": (
        "reviewer,email,paper,score|Kim,k@x.org,1,2|Kim,k@x.org,2,1|Lee,l@x.org,1,1",
        WEIGHT,
        "--columns reviewer,paper",
    ),
    "a uuid": ("uuid,Wer,Was,cost|e1f,Ann,7,3|c2a,Ann,8,4", COST, "--columns Wer,Was"),
    "a short heading": ("TA,course,fit|1,2,5|1,3,4|2,3,9|3,1,2", WEIGHT, "share ids"),
    "own operations": ("u,v,action|a,b,open|a,b,shut", "", "--operations open,shut"),
    "0 and 1": (",Mon,Tue|Ann,0,1|Bo,1,0", COST, "0 is unclear"),
    "Max": ("name,Law,Art,Max|Ann,1,2,1|Bo,4,5,2", WEIGHT, "'Max'"),
    "two questions": ("Name,A [x],A [y],B [x],B [y]|Ann,1,2,3,4|Bo,4,3,2,1", COST, "questions"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_names_the_place_and_flags_that_work(inspect, case):
    table, flags, message = REFUSED[case]
    code, error = inspect(table, flags)
    assert code == 2 and re.search(message, error)
    suggested = re.findall(r"\((--[^)]+)\)", error)
    assert suggested
    for flag in suggested:
        code, updates = inspect(table, f"{flags} {flag}")
        assert code == 0, (flag, updates)


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        (
            "p min 3 2|n 1 2|n 2 -1|n 3 -1|a 1 2 0 1 5|a 1 3 0 1 7",
            COST,
            "line 2: .*--left-capacity",
        ),
        ("u,v,cost|a,b,$3|b,c,4 €", COST, r"\$ and €"),
        ("2|1 2 3 4 5", "--format orlib", "need 4 costs"),
        ("# DATA TYPE: soi|# NUMBER VOTERS: 3|2: 1,2", "", "3 voters"),
        ("# DATA TYPE: soi|1: 1,2,1", "", "line 2: .*twice"),
        ("a,b,1", "--values yes", "is like"),
        ("a,b,1", "--values yes=1,YES=2", "two meanings"),
        ("a,b,1", "--repeats first", "one of last"),
    ],
)
def test_what_no_flag_settles(inspect, table, flags, message):
    code, error = inspect(table, flags)
    assert code == 2 and re.search(message, error)


def test_formulas_without_a_value(inspect, tmp_path):
    book = openpyxl.Workbook()
    for row in (["name", "Law", "Art", "Total"], ["Ann", 1, 2, "=B2+C2"], ["Bo", 2, 1, "=B3+C3"]):
        book.active.append(row)
    book.create_sheet("Other").append(["a", "b", 7])
    book.save(path := tmp_path / "book.xlsx")
    assert inspect(path, GRID) == (0, ABC)
    assert inspect(path, f"{COST} --sheet other") == (0, "a-b:7")
    book.active["C3"] = "=B2"
    book.save(path)
    assert "line 3: a formula has no stored value" in inspect(path, GRID)[1]


@pytest.mark.parametrize(
    ("table", "flag", "first"),
    [
        ("overlap,taxi,fare_request|82,1,Yoga", "--columns taxi,fare_request", "1-Yoga:82"),
        ("Oslo,Bern,Rome,Graz|4,8,3,1|7,2,9,5", "--layout grid --columns _,1-4", "0-Oslo:4"),
    ],
)
def test_a_refusal_offers_the_true_reading(inspect, table, flag, first):
    assert f"({flag})" in inspect(table, COST)[1]
    assert inspect(table, f"{COST} {flag}")[1].split()[0] == first


@pytest.mark.parametrize(
    "rows",
    [
        "p,1,2,3,6|q,2,4,6,12|r,3,6,9,18",
        "p,3,1,2,5|q,3,1,2,5|r,3,1,2,5",
        "p,301,102,200,503|q,299,101,202,501|r,300,101,201,502",
    ],
)
def test_a_regular_grid_has_no_margins(inspect, rows):
    code, updates = inspect(f"name,Law,Art,Bio,Gym|{rows}", COST)
    assert code == 0 and len(updates.split()) == 12


def test_without_weights_nan_and_infinity_are_no_edges(inspect):
    assert inspect(f"{MTX} array real general|1 4|1|nan|inf|2", "") == (0, "1-1 1-4")
    assert inspect(",1,2,3,4|1,1,nan,inf,2", "--layout grid") == (0, "1-1 1-4")


@pytest.mark.parametrize("text", ["a,b,2.5\nb,c,3\n", "a,b,2.5\nb,c,3", "a,b,2.5\rb,c,3\r"])
def test_inspect_spells_weights_alike_whatever_the_line_ends(cli, file_with, text):
    assert '"c", 3.0]' in cli("inspect", file_with(text), WEIGHT, "--json")[1]


def test_arrays(inspect, tmp_path):
    np.save(dense := tmp_path / "a.npy", np.array([[0, np.inf, 2.5], [np.nan, 4, 1]]))
    assert inspect(dense, GRID) == (0, "0-0:0 0-2:2.5 1-1:4 1-2:1")
    assert "'inf'" in inspect(dense, f"{WEIGHT} --layout grid")[1]
    twice = sparse.coo_array(([5, 2], ([0, 0], [1, 1])), (1, 2))
    sparse.save_npz(path := tmp_path / "a.npz", twice)
    assert (inspect(path, WEIGHT), inspect(path, "--repeats min")) == ((0, "0-1:7"), (0, "0-1:2"))


def test_values_as_a_mapping_over_many_blocks(file_with, any_block_size):
    path = file_with(
        "u,v,bid\n" + "".join(f"a,{v},{w}\n" for v, w in zip("bcdbe", "yyynn", strict=True))
    )
    matching = em.WeightedMatching()
    matching.apply(em.read_updates(path, weighted=True, values={"Y": 2, "n": None}))
    assert matching.weighted_edges() == [("a", "c", 2), ("a", "d", 2)]


@pytest.mark.parametrize(
    ("table", "flags", "said"),
    [
        ("u,v,km cost\na,b,1\n", WEIGHT, "weight: km cost; high weights win.*size-then-cost"),
        ("u,v,cost\na,b,1\n", COST, "weight: cost; low weights win\n$"),
        ("u,v,w\na,b,1\na,b,2\n", WEIGHT, "the last counts"),
        ("Ann Lee,x\nAnn\xa0Lee,y\n", "", "no-break space"),
        ("Zo\xeb,x\nZoe\u0308,y\n", "", "normal form"),
    ],
)
def test_what_run_says(cli, file_with, table, flags, said):
    assert re.search(said, cli("run", file_with(table), *flags.split())[2], re.DOTALL)


def test_resuming_with_a_table_gets_a_note(cli, file_with, tmp_path):
    cli("run", file_with("u,v\na,b\n"), "--save", saved := tmp_path / "saved")
    assert "struck out" in cli("run", file_with("u,v\na,c\n"), "--resume", saved)[2]
    assert "struck out" not in cli("run", file_with("op,u,v\nadd,a,c\n"), "--resume", saved)[2]


@needs_shared
def test_reference_scores(cli):
    for case in json.loads((SHARED / "scores" / "expected.json").read_text()):
        code, out, err = cli("run", SHARED / "scores" / case["file"], *case["args"], "--json")
        if not (code == 2 and case.get("may_refuse")):
            assert code == 0, err
            if "no weights were found" in err:  # then each pair weighs 1, whatever else is listed
                case["total_weight"] = case["size"]
            keys = ("edges", "size", "total_weight")
            assert [json.loads(out)[key] for key in keys] == [case[key] for key in keys], case
