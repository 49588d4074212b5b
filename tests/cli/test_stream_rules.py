"""Minimums, pins, move costs and batches in `stream`."""

import io
import json
import math
import random
import re
import shutil
import subprocess
import sys
import time

import pytest
from stream_support import Model, lines_of, onto_a_full_disk, random_log
from support import SHARED, needs_shared

import evermatch as em
from evermatch.cli.service import state
from evermatch.cli.service.pipes import Pipes

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="--state needs POSIX")

MODELS = [
    Model("weight", move_cost=2),
    Model("size-then-cost", move_cost=math.inf, window=25),
    Model("size-then-weight", window=25),
    Model("weight", True, (2, 2), (1, 0), move_cost=1.5, window=25),
    Model("size", True, (2, 1), (0, 1), move_cost=0),
    Model("size-then-cost", True, (3, 2), (2, 1), move_cost=math.inf),
    Model("weight", True, (1, 2), (1, 1)),
]
FIRST_RECORD = 3
"""Its line, in `lines_of`."""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "state"


@pytest.fixture
def stream(cli, monkeypatch, path):
    def follow(lines, flags="", code=0):
        text = "".join(f"{x.strip() if isinstance(x, str) else json.dumps(x)}\n" for x in lines)
        monkeypatch.setattr(
            sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(text.encode())))
        )
        flags = flags.split() if isinstance(flags, str) else flags
        result = cli("stream", "--state", path, *flags)
        assert result[0] == code, result[2]
        return [json.loads(line) for line in result[1].splitlines()], result[2]

    return follow


def batch(*updates, **keys):
    return {"op": "batch", "updates": list(updates), **keys}


def add(u, v, weight=1, **keys):
    return {"op": "add", "u": u, "v": v, "weight": weight, **keys}


def judge(records, models, events, err, last_line):
    """One run's output, after every line. Returns the pairs at its start and at its end."""
    first, *events = events

    def as_set(pairs):
        return {models[0].edge(*pair) for pair in pairs}

    pairs = at_start = as_set(first["pairs"])
    skipped = set(map(int, re.findall(r"line (\d+): .*\(skipped\)", err)))
    for line in range(max(first["position"] + 1, FIRST_RECORD), last_line + 1):
        index, anchor = line - FIRST_RECORD, pairs
        model, printed = models[index + 1], [x for x in events if x["line"] == line]
        assert (line in skipped) == (model is models[index]), (records[index], err)
        assert not (line in skipped and printed)
        if records[index]["op"] == "batch":
            assert [event["op"] for event in printed] in ([], ["batch"])
        for event in printed:
            matched, unmatched = as_set(event["matched"]), as_set(event["unmatched"])
            assert unmatched <= pairs and not matched & pairs and matched | unmatched
            pairs = pairs - unmatched | matched
            assert event["size"] == len(pairs)
        if printed and printed[-1]["op"] != "remove":  # after which a node may be forgotten
            assert printed[-1].get("shortfall", 0) == model.shortfall(pairs)
        if printed and model.objective != "size":
            assert printed[-1]["total_weight"] == sum(model.edges[pair] for pair in pairs) or (
                printed[-1]["op"] == "remove" != records[index]["op"]  # an expiry, then a weight
            )
        model.check(pairs, anchor)
    return at_start, pairs


@pytest.mark.parametrize("model", MODELS, ids=lambda model: " ".join(model.flags()))
def test_every_line_leaves_the_optimum_also_across_restarts(model, stream, path):
    records, models = random_log(model, repr(model), 118)
    lines, pairs = lines_of(records), set()
    for start in range(0, len(lines), 30):
        flags = model.flags() if start % 60 == 0 else []
        events, err = stream(lines[start : start + 30], flags)
        at_start, at_end = judge(records, models, events, err, start + 30)
        assert at_start == pairs
        pairs, saved, now = at_end, state.read(path)[0], models[start + 31 - FIRST_RECORD]
        assert saved.number_of_nodes() == len(now.nodes())
        assert {model.edge(*pair) for pair in saved.pinned()} == now.pins
        saved.verify()


def test_batches_on_hundreds_of_nodes(stream):
    model = Model("size-then-weight", True, (2, 2), (1, 0), move_cost=2)
    rng = random.Random(0)
    load = batch(*(add(*rng.sample(range(150), 2), rng.randint(1, 9)) for _ in range(500)))
    records, models = random_log(model.after(load), 1, 20, nodes=150, batch_size=20)
    records, models = [load, *records], [model, *models]
    judge(records, models, *stream(lines_of(records), model.flags()), 23)
    assert len(models[-1].nodes()) > 200


@pytest.mark.parametrize("model", MODELS[1:4:2], ids=["one side", "two sides"])
def test_a_killed_stream_goes_on_with_its_rules(model, stream, path):
    records, models = random_log(model, 5, 78)
    lines = lines_of(records)
    command = [sys.executable, "-m", "evermatch", "stream", "--state", path, *model.flags()]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*command, "--checkpoint", "0"], bufsize=0, **pipes) as process:
        process.stdin.write("".join(lines[:40]).encode())
        process.stdout.readline()
        while state.read(path)[1].position < 40 and process.poll() is None:
            time.sleep(0.02)
        process.stdin.write("".join(lines[40:60]).encode())
        process.kill()
    (first,), _ = stream([])
    assert 40 <= first["position"] <= 60
    judge(records, models, *stream(lines[first["position"] :]), len(lines))


@pytest.mark.parametrize("printed", [700, 3000])
def test_rules_that_could_not_be_printed_are_taken_back(printed, stream, path, monkeypatch):
    model, sent = MODELS[3], bytearray()
    records, models = random_log(model, printed, 88)
    lines = lines_of(records)

    with monkeypatch.context() as patch:
        patch.setattr(Pipes, "write", onto_a_full_disk(printed, sent))
        stream(lines, model.flags(), code=2)
    judge(records, models, *stream(lines[state.read(path)[1].position :]), len(lines))


def test_a_batch_prints_its_net_changes_once(stream):
    gone = {"op": "remove_node", "node": "b"}
    lines = [
        batch(add("a", "b", 2), add("b", "c", 3), add("c", "d", 4)),
        batch(gone, batch(add("a", "b", 2))),
        batch(),
    ]
    (_, event), err = stream(lines, "--weighted")
    changes = {"matched": [["a", "b"], ["c", "d"]], "unmatched": []}
    assert event == {"line": 1, "op": "batch", **changes, "size": 2, "total_weight": 6}
    assert not err


@pytest.mark.parametrize(
    "flags",
    [
        *(f"-a {name}" for name in em.ALGORITHMS),
        *(f"--weighted -a {name}" for name in em.WEIGHTED_ALGORITHMS),
    ],
)
def test_a_refused_batch_leaves_edges_times_and_pairs_under_every_algorithm(flags, stream, path):
    stream([add(i, i + 1, 1 + i % 3, time=i) for i in range(9)], f"{flags} --window 20")
    matching, progress = state.read(path)
    good = [{"op": "remove_node", "node": 4}, add("x", "y", time=25)]
    bad = [add(1, 5, time=2), {"op": "pin", "u": 70, "v": 80}, {"op": "swap"}, 7]
    events, err = stream([batch(*good, update) for update in bad])
    assert len(events) == 1 and err.count("update 3 of the batch") == len(bad)
    after, later = state.read(path)
    assert (after.nodes(), after.edges(), after.pairs()) == (
        matching.nodes(),
        matching.edges(),
        matching.pairs(),
    )
    assert later.window["now"] == 8
    assert sorted(later.window["events"]) == sorted(progress.window["events"])
    assert [event["op"] for event in stream([batch(*good)])[0][1:]] == ["batch"]
    assert state.read(path)[0].number_of_edges() == 4


@pytest.mark.parametrize("algorithm", em.WEIGHTED_ALGORITHMS)
def test_a_refused_edge_lets_no_time_pass(algorithm, stream):
    lines = [add("a", "b", time=0), add("c", "d", 1e300, time=50), add("e", "f", time=1)]
    events, err = stream(lines, f"--weighted --window 10 -a {algorithm}")
    assert [(x["line"], x["size"]) for x in events[1:]] == [(1, 1), (3, 2)] and "line 2" in err


def test_a_refused_batch_adds_no_rating_and_settles_no_kind_of_time(stream, path):
    refused = batch(add("a", "b", 5), {"op": "pin", "u": "a", "v": "z"})
    events, _ = stream([add("a", "b", 1), refused, add("a", "b", 2), "add c d"], "--repeats sum")
    assert events[-1]["total_weight"] == 4
    path.unlink()
    lines = [batch(add("a", "b", time="2026-03-01"), 7), batch(add("c", "d"), time=5)]
    assert stream(lines, "--window 9")[0][1]["matched"] == [["c", "d"]]


@pytest.mark.parametrize(
    "pin",
    [
        *("pin 1 2", "PIN,1,2,", '"pin";"1";"2"', "pin\t1\t2", ["pin", 1, 2]),
        *({"op": "pin", "u": 1, "v": 2}, {"right": 2, "left": 1, "op": "pin"}),
    ],
)
def test_a_pin_is_no_edge_whatever_the_columns(pin, stream):
    (*_, event), err = stream(
        ["1 2 5", "3 2 7", "4 5 1", pin], "--bipartite --weighted --layout edges"
    )
    changes = {"matched": [[1, 2]], "unmatched": [[3, 2]], "size": 2, "total_weight": 6}
    assert (event, err) == ({"line": 4, "op": "pin", "u": 1, "v": 2, **changes}, "")


@pytest.mark.parametrize(
    ("flags", "lines", "pair"),
    [
        ("", ["a b", "a c", "pin needle"], ["pin", "needle"]),
        ("--weighted", ["pin,name,weight", "12,ann,3"], [12, "ann"]),
        ("--weighted", ["a,b,1", "pin the tail,ann,3"], ["pin the tail", "ann"]),
        ("--weighted", ["a b 1", "add pin needle 3"], ["pin", "needle"]),
        ("--operations pin,unpin", ["pin a b"], ["a", "b"]),
    ],
)
def test_pin_may_still_be_a_name(flags, lines, pair, stream):
    assert stream(lines, flags)[0][-1]["matched"] == [pair]


@pytest.mark.parametrize(
    ("flags", "line", "cause"),
    [
        ("--weighted", "pin a z", "cannot pin ('a', 'z'): it is not an edge"),
        ("--weighted", "pin a y", "'a' is pinned to 'x'"),
        ("--weighted", "pin a", "expected 'pin u v'"),
        ("--weighted", {"op": "unpin", "u": "a"}, "u and v"),
        ("--weighted", "set_minimum a 1", "--left-minimum"),
        ("--left-minimum 1", "pin a y", "'a' has the capacity 1, and is pinned to 'x'"),
        ("--left-minimum 1", "set_capacity left a 0", "pinned pairs"),
        ("--left-minimum 1", "set_minimum left a 1.5", "a minimum is a whole number"),
        ("--left-minimum 1", {"op": "batch"}, "the key updates"),
        ("", "unpin a x", "--weighted"),
        ("--bipartite", "pin a y", "--objective size"),
        ("--weighted -a anand", "pin a y", "exact"),
    ],
)
def test_a_refused_line_names_the_rule_and_changes_nothing(flags, line, cause, stream, path):
    stream(["add a x", "add a y", "pin a x"], flags)
    snapshot = state._sections(path)[1]
    events, err = stream([line])
    assert len(events) == 1 and cause in err and state._sections(path)[1] == snapshot
    assert cause in stream([line], "--strict", code=2)[1]


def test_minimums_come_from_a_file_of_their_own_or_that_of_the_capacities(stream, path, file_with):
    both = file_with("name,min,max\nann,2,3\nzoe,1,1\n", "both.csv")
    lines = ["add bo x 9", "add ann x 1", "add ann y 1"]
    for flags in (f"--left-minimum {both}", f"--left-capacity {both} --left-minimum {both}"):
        events, err = stream(lines, f"--weighted {flags}")
        assert [(x["total_weight"], x.get("shortfall")) for x in events[2:]] == [(1, 1), (2, None)]
        assert err.count("'zoe'") == 1 and "'ann'" not in err
        path.unlink()
    least = file_with("ann,1\n", "least.csv")
    assert stream(lines[:2], f"--weighted --left-minimum {least}")[0][-1]["total_weight"] == 1
    assert "twice" in stream([], f"--left-capacity {both} --left-minimum 1", code=2)[1]


@pytest.mark.parametrize(
    "flags",
    [
        *("--weighted --move-cost -1", "--weighted --move-cost nan", "--move-cost 1"),
        *("--weighted -a anand --move-cost 1", "--left-minimum -1", "--right-minimum 0.5"),
    ],
)
def test_bad_rules_are_refused_before_any_work(flags, stream, path):
    assert not stream(["add a b"], flags, code=2)[0] and not path.exists()


@pytest.mark.parametrize("flags", ["--move-cost 3", "--left-minimum 2", "--right-minimum 1"])
def test_rules_that_contradict_the_state_change_nothing(flags, stream, path):
    stream(["add a b"], "--left-minimum 1 --move-cost 2")
    before = path.read_bytes()
    assert str(path) in stream(["remove a b"], flags, code=2)[1] and path.read_bytes() == before


def test_a_snapshot_s_pairs_are_anchored_from_the_start(stream, tmp_path):
    em.WeightedMatching([("a", "b", 5)]).save(snapshot := tmp_path / "snapshot")
    events, _ = stream(["b c 6", "b d 8"], f"--resume {snapshot} --move-cost 2")
    assert [event["line"] for event in events[1:]] == [2]


@pytest.mark.parametrize(
    ("flags", "lines", "version"),
    [
        ("--weighted --left-capacity 2", [batch(add("a", "b")), "pin a b", "unpin a b"], 1),
        ("--weighted", ["add a b", "pin a b"], 2),
        ("--left-capacity 2", ["set_minimum left a 1"], 2),
        ("--right-minimum 1", [], 2),
        ("--weighted --move-cost 0", [], 2),
        ("--repeats sum", [], 2),
    ],
)
def test_only_a_state_with_rules_has_the_later_format(flags, lines, version, stream, path):
    stream(lines, flags)
    assert state.PREAMBLE.unpack_from(path.read_bytes())[1] == version
    assert version == 2 or b"move_cost" not in path.read_bytes()


@needs_shared
def test_released_states_open_and_keep_their_format(stream, path):
    released = list((SHARED / "released").glob("*/*.state"))
    for original in released:
        shutil.copy(original, path)
        matching, progress = state.read(original)
        (first,), _ = stream([])
        assert (first["position"], first["size"]) == (progress.position, matching.size)
        assert state.PREAMBLE.unpack_from(path.read_bytes())[1] == 1
    assert released
