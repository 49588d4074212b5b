import random
from datetime import datetime, timedelta, timezone

import pytest
from support import unordered

import evermatch as em
from evermatch.io import timeline


def timed(file_with, *times, **keywords):
    rows = "".join(f"a{i};b{i};{time}\n" for i, time in enumerate(times))
    updates = em.read_updates(file_with("u;v;time\n" + rows), **keywords)
    return " ".join("-+"[op] + u[1:] for op, u, _ in updates)


@pytest.mark.parametrize(
    "times",
    [
        ("2026-03-01", "2026-03-07T23:59:59Z", "2026-03-08 00:00"),
        ("2026-03-01T02:00+02:00", "2026-03-08T00:59+01:00", "2026-03-08"),
        ("2026/3/1", "2026/03/07 23:59", "2026/3/8"),
        ("10/03/2026", "16/03/2026", "17/03/2026"),
        ("3/10/26 1:00 PM", "3/17/26 12:59 PM", "3/17/26 13:00"),
        ("1 Mar 2026", "March 7, 2026", "08-Mar-26"),
        (20260226, 20260304, 20260305),
        (0, 604799, 604800),
        ("0,5", "604800.25", "604800,5"),
        (1_700_000_000_000, 1_700_604_799_999, 1_700_604_800_000),
        (1_700_000_000 * 10**9 + 1, 1_700_604_800 * 10**9, 1_700_604_800 * 10**9 + 1),
    ],
    ids=lambda times: str(times[0]),
)
def test_an_edge_goes_with_the_first_event_at_or_past_its_deadline(file_with, times):
    assert timed(file_with, *times, window="7d") == "+0 +1 -0 +2"


@pytest.mark.parametrize("window", [120, "120", "2m", "120 s", timedelta(minutes=2)])
def test_ways_to_give_a_window(file_with, window):
    assert timed(file_with, 1, 120, 121, window=window) == "+0 +1 -0 +2"


@pytest.mark.parametrize("window", [0, -1, "soon", "7 years", "nan", float("inf")])
def test_bad_windows(file_with, window):
    with pytest.raises(em.OptionError, match="window"):
        timed(file_with, 1, window=window)


def test_an_ambiguous_date_is_refused_with_the_way_to_settle_it(file_with):
    with pytest.raises(em.InputError, match=r"line 2: .*--date-order dmy"):
        timed(file_with, "01/02/2026", "02/01/2026")
    assert timed(file_with, "01/02/2026", "02/01/2026", date_order="dmy") == "+1 +0"
    assert timed(file_with, "01/02/2026", "02/01/2026", date_order="mdy") == "+0 +1"
    with pytest.raises(em.InputError, match="line 3"):
        timed(file_with, "13/02/2026", "02/13/2026")


def test_spreadsheet_day_numbers_are_not_taken_for_seconds(file_with):
    with pytest.raises(em.InputError, match="plain number"):
        timed(file_with, 46082, 46095, window="7d")
    assert timed(file_with, 46082, 46095, window=7) == "+0 -0 +1"


def test_without_a_header_the_last_column_is_the_time_only_for_a_window(file_with):
    path = file_with("1 2 0.5 2026-01-09 10:00\n3 4 0.5 2026-01-01 10:00\n")
    assert list(em.read_updates(path)) == [(1, 1, 2), (1, 3, 4)]
    assert list(em.read_updates(path, window="1w")) == [(1, 3, 4), (0, 3, 4), (1, 1, 2)]
    with pytest.raises(em.InputError, match="needs a time column"):
        em.read_updates(file_with("1 2\n3 4\n"), window=5)


@pytest.mark.parametrize("kept", [10, 10_000])
@pytest.mark.parametrize("prefix", ["", "n"])
@pytest.mark.parametrize("bipartite", [False, True])
def test_windows_against_their_definition(file_with, monkeypatch, kept, prefix, bipartite):
    monkeypatch.setattr(timeline, "ROWS_KEPT", kept)
    rng = random.Random(0)
    events = [
        [int(rng.random() < 0.8), *rng.choices(range(7), k=2), rng.randrange(200)]
        for _ in range(600)
    ]
    rows = "".join(f"{op},{prefix}{u},{prefix}{v},{time}\n" for op, u, v, time in events)
    m = em.BipartiteMatching() if bipartite else em.DynamicMatching()
    m.apply(em.read_updates(file_with("op,u,v,time\n" + rows), window=15, bipartite=bipartite))

    latest = {}
    for op, u, v, time in sorted(events, key=lambda event: event[3]):
        ends = (f"n{u}", f"n{v}") if prefix else (u, v)
        if bipartite or u != v:
            latest[ends if bipartite else frozenset(ends)] = op, time
    alive = {edge for edge, (op, last) in latest.items() if op and last + 15 > time}
    assert (set(m.edges()) if bipartite else unordered(m.edges())) == alive != set()


@pytest.mark.parametrize("window", [None, 15])
def test_a_directed_edge_lives_while_either_direction_does(file_with, any_block_size, window):
    rng = random.Random(1)
    events = [(*rng.sample(range(1, 6), 2), rng.choice([1, -1]), time) for time in range(200)]
    text = "% asym dynamic\n" + "".join("{} {} {:+} {}\n".format(*event) for event in events)
    m = em.DynamicMatching()
    m.apply(em.read_updates(file_with(text), window=window))
    latest = {(u, v): (sign, time) for u, v, sign, time in events}
    alive = [
        arc for arc, (sign, time) in latest.items() if sign > 0 and time + (window or 999) > 199
    ]
    assert unordered(m.edges()) == unordered(alive)


def test_times_of_day_are_those_that_python_reads(file_with):
    rng = random.Random(0)
    zones = [timezone(timedelta(minutes=minutes)) for minutes in (0, 60, -210)]
    moments = [
        datetime.fromtimestamp(
            rng.uniform(0, 5e9) // 1e8 * 1e8 + rng.uniform(0, 2e5), rng.choice(zones)
        )
        for _ in range(500)
    ]
    order = sorted(range(500), key=moments.__getitem__)
    assert timed(file_with, *map(datetime.isoformat, moments)) == " ".join(f"+{i}" for i in order)
