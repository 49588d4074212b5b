"""`evermatch stream` between two pipes: lines per second, and memory under a window.

    python -m benchmarks.service [speed|memory]

EVERMATCH_PEER may name the Python of another installation, to compare the speed with.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

from benchmarks.reporting import print_table, ratio

LINES = 400_000
NODES, EDGES = 20_000, 20_000
LONG_RUNS = (1_000_000, 10_000_000)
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


def drifting(count: int) -> Iterator[bytes]:
    """Timed edges among names that come and go, so that nearly every node is soon dead."""
    rng = random.Random(0)
    offsets = [(rng.randrange(WINDOW), rng.randrange(WINDOW)) for _ in range(10_000)]
    yield b"u,v,time\n"
    for start in range(0, count, len(offsets)):
        rows = enumerate(offsets, start)
        yield "".join([f"n{t + u},n{t + v},{t}\n" for t, (u, v) in rows]).encode()


def through_pipes(python: str, flags: list[str], blocks: Iterable[bytes]) -> tuple[float, float]:
    """The seconds from start to exit, and the peak of resident memory in MB (on Linux)."""

    def feed(pipe: IO[bytes]) -> None:
        nonlocal peak
        with pipe:
            pipe.writelines(blocks)
            with suppress(OSError, IndexError):  # a child's rusage would include its parent's peak
                status = Path(f"/proc/{process.pid}/status").read_text()
                peak = int(status.split("VmHWM:")[1].split()[0]) / 1000

    command, peak = [python, "-m", "evermatch", "stream", *flags], float("nan")
    start = time.perf_counter()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout
        threading.Thread(target=feed, args=(process.stdin,)).start()
        while os.read(process.stdout.fileno(), 1 << 16):
            pass
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, peak


def report_speed(scratch: Path) -> None:
    peer, updates, rows = os.environ.get("EVERMATCH_PEER"), list(churn()), []
    state = scratch / "speed.state"
    contenders = [(sys.executable, []), (sys.executable, ["--state", str(state)])]
    contenders += [(peer, [])] if peer else []
    for name, spell in SPELLINGS.items():
        data = "".join(spell(*update) + "\n" for update in updates).encode()
        state.unlink(missing_ok=True)
        taken = [through_pipes(python, flags, [data])[0] for python, flags in contenders]
        gains = [ratio(taken[2] / seconds) for seconds in taken[:2]] if peer else []
        rows.append([name, *(f"{LINES / seconds:,.0f}" for seconds in taken), *gains])
    header = ["lines", "plain", "`--state`", *["peer", "gain", "gain with `--state`"] * bool(peer)]
    print_table(f"Lines per second of `stream`, over {LINES:,} with the start", header, rows)


def memory_row(scratch: Path, count: int) -> list[str]:
    state = scratch / f"{count}.state"
    state.unlink(missing_ok=True)
    flags = ["--state", str(state), "--window", str(WINDOW)]
    seconds, peak = through_pipes(sys.executable, flags, drifting(count))
    size = state.stat().st_size / 1e6
    return [f"{count:,}", f"{count / seconds:,.0f}", f"{peak:.0f} MB", f"{size:.1f} MB"]


def report_memory(scratch: Path) -> None:
    header = ["lines", "per second", "peak memory", "state"]
    print(f"\n`stream --state --window {WINDOW}` on names that come and go", flush=True)
    for count in LONG_RUNS:
        print_table(f"{count:,} lines", header, [memory_row(scratch, count)])


def report(scratch: Path) -> None:
    report_speed(scratch)
    report_memory(scratch)


if __name__ == "__main__":
    parts = {"speed": report_speed, "memory": report_memory}
    with tempfile.TemporaryDirectory() as folder:
        (parts[sys.argv[1]] if sys.argv[1:] else report)(Path(folder))
