"""`evermatch stream` between two pipes: lines per second, and memory under a window.

EVERMATCH_PEER may name the Python of another installation, to compare the speed with.
"""

import json
import os
import random
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import IO

from benchmarks.reporting import (
    Table,
    ratio,
)
from benchmarks.workloads import scratch

LINES = 300_000
NODES, EDGES = 20_000, 20_000
LONG_RUN = (200_000, 2_000_000)
WINDOW = 20_000
SPELLINGS = {
    "`1 17 42`": lambda op, u, v: f"{op} {u} {v}",
    "`add,user17,user42`": lambda op, u, v: f"{('remove', 'add')[op]},user{u},user{v}",
    "JSON records": lambda op, u, v: json.dumps({"op": ("remove", "add")[op], "u": u, "v": v}),
}


def churn() -> Iterator[tuple[int, int, int]]:
    """Random edges, each of which is removed once EDGES more have come."""
    rng, live = random.Random(0), deque[tuple[int, int]]()
    for _ in range(LINES):
        if len(live) > EDGES:
            yield 0, *live.popleft()
        else:
            live.append((rng.randrange(NODES), rng.randrange(NODES)))
            yield 1, *live[-1]


def drifting(first: int, last: int) -> Iterator[bytes]:
    """Timed edges among names that come and go, so that nearly every node is soon dead."""
    rng = random.Random(0)
    offsets = [(rng.randrange(WINDOW), rng.randrange(WINDOW)) for _ in range(10_000)]
    for start in range(first, last, len(offsets)):
        rows = enumerate(offsets, start)
        yield "".join([f"n{t + u},n{t + v},{t}\n" for t, (u, v) in rows]).encode()


def through_pipes(python: str, flags: list[str], feed: Callable[[IO[bytes], int], object]) -> float:
    """The seconds from start to exit. `feed` gets the input and the process's id."""

    def send(pipe: IO[bytes]) -> None:
        with pipe:
            feed(pipe, process.pid)

    command = [python, "-m", "evermatch", "stream", *flags]
    start = time.perf_counter()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout
        threading.Thread(target=send, args=(process.stdin,)).start()
        while os.read(process.stdout.fileno(), 1 << 16):
            pass
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start


def peak_memory(pid: int) -> str:
    """Resident, so far; only Linux tells."""
    with suppress(OSError, IndexError):
        status = Path(f"/proc/{pid}/status").read_text()
        return f"{int(status.split('VmHWM:')[1].split()[0]) / 1000:.0f} MB"
    return "unknown"


def speed() -> Table:
    peer, updates, rows = os.environ.get("EVERMATCH_PEER"), list(churn()), []
    state = scratch() / "speed.state"
    contenders = [(sys.executable, []), (sys.executable, ["--state", str(state)])]
    contenders += [(peer, [])] if peer else []
    for name, spell in SPELLINGS.items():
        data = "".join(spell(*update) + "\n" for update in updates).encode()
        state.unlink(missing_ok=True)
        taken = [
            through_pipes(python, flags, lambda pipe, _, data=data: pipe.write(data))
            for python, flags in contenders
        ]
        gains = [ratio(taken[2] / seconds) for seconds in taken[:2]] if peer else []
        rows.append([name, *(f"{LINES / seconds:,.0f}" for seconds in taken), *gains])
    header = ["lines", "plain", "`--state`", *["peer", "gain", "gain with `--state`"] * bool(peer)]
    return Table(f"Lines per second of `stream`, over {LINES:,} with the start", header, rows)


def long_run() -> Table:
    state, rows, start = scratch() / "long.state", [], time.perf_counter()

    def feed(pipe: IO[bytes], pid: int) -> None:
        pipe.write(b"u,v,time\n")
        for first, last in pairwise((0, *LONG_RUN)):
            pipe.writelines(drifting(first, last))
            rate = last / (time.perf_counter() - start)
            rows.append([f"{last:,}", f"{rate:,.0f}", peak_memory(pid)])

    through_pipes(sys.executable, ["--state", str(state), "--window", str(WINDOW)], feed)
    title = f"One run of `stream --state --window {WINDOW}` on names that come and go"
    return Table(title, ["after lines", "per second", "peak memory"], rows)
