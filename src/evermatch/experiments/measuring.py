"""One run: one algorithm with one seed on one stream, in a process of its own.

A fresh process gives a true peak of memory, can be stopped at the time limit, and can die alone.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.api.matching import DynamicMatching
from evermatch.errors import EvermatchError, VerificationError
from evermatch.experiments import machine
from evermatch.runtime import feeding

CURVE_POINTS = 200
WARM_UP_UPDATES = 64
CHILD = "from evermatch.experiments.measuring import serve; serve()"

Result = dict[str, Any]


def measure(updates: NDArray[np.int64], algorithm: str, options: Result, seed: int) -> Result:
    """Three passes: throughput and memory; the latency of each update; and the optimum.

    Each repairs the matching at every update: `trace` keeps `exact` from postponing.
    """

    def fresh() -> DynamicMatching:
        return DynamicMatching(algorithm=algorithm, seed=seed, **options)

    fresh().apply(updates[:WARM_UP_UPDATES], trace=True)
    memory_before = machine.peak_memory()
    matching = fresh()
    start = time.perf_counter()
    sizes = matching.apply(updates, trace=True).sizes
    seconds = time.perf_counter() - start
    memory_after = machine.peak_memory()
    matching.verify()
    counters, ratio = matching.counters, matching.guarantee.ratio
    del matching

    latencies = feeding.latencies(fresh(), updates)

    exact = DynamicMatching()
    optima = exact.apply(updates, trace=True).sizes
    exact.verify()
    assert sizes is not None and optima is not None
    if len(wrong := np.flatnonzero((optima > sizes * ratio + 1e-6) | (sizes > optima))):
        at = wrong[0]
        raise VerificationError(f"{sizes[at]} pairs after update {at + 1}; optimum {optima[at]}")
    quality = np.divide(sizes, optima, out=np.ones(len(sizes)), where=optima > 0)
    points = np.unique(np.linspace(0, len(sizes) - 1, CURVE_POINTS).astype(int))
    return {
        "seconds": seconds,
        "ns_per_update": seconds / len(updates) * 1e9,
        "p99_ns": float(np.percentile(latencies, 99)),
        "worst_ns": int(latencies.max()),
        "peak_bytes": memory_after - memory_before if memory_after and memory_before else None,
        "pairs_changed": counters["pairs_changed"],
        "edges_scanned": counters["edges_scanned"],
        "size": int(sizes[-1]),
        "optimum": int(optima[-1]),
        "quality": float(quality[-1]),
        "mean_quality": float(quality.mean()),
        "worst_quality": float(quality.min()),
        "curve": {
            "update": (points + 1).tolist(),
            "size": sizes[points].tolist(),
            "optimum": optima[points].tolist(),
        },
    }


class Launcher:
    """Starts runs, from any thread, and can stop those under way."""

    def __init__(self) -> None:
        self._children: set[subprocess.Popen[bytes]] = set()

    def run(self, task: Result, stream: bytes, timeout: float) -> Result:
        """`task` holds the arguments of `measure`. The result's status is "ok", "timeout",
        "died", "refused" (the algorithm raised an error) or "wrong"."""
        request = json.dumps({"task": task, "bytes": len(stream)}).encode() + b"\n"
        # Idle BLAS threads spin for a while after NumPy loads, and would disturb short runs.
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        start = time.monotonic()
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            command = [sys.executable, "-P", "-c", CHILD]
            child = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=output, stderr=errors, env=environment
            )
            assert child.stdin is not None
            self._children.add(child)
            try:
                with suppress(BrokenPipeError):  # it died early, which is reported below
                    child.stdin.writelines([request, stream])
                    child.stdin.flush()
                child.wait(timeout)
            except subprocess.TimeoutExpired:
                return {"status": "timeout", "error": f"over {timeout:g} s", "wall": timeout}
            finally:
                child.kill()
                child.wait()
                self._children.discard(child)
                with suppress(BrokenPipeError):
                    child.stdin.close()
            output.seek(0)
            errors.seek(0)
            if child.returncode == 0:
                return {**json.load(output), "wall": min(time.monotonic() - start, timeout)}
            last_words = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
            return {"status": "died", "error": f"exit code {child.returncode} {last_words}".strip()}

    def stop(self) -> None:
        for child in list(self._children):
            child.kill()


def serve() -> None:
    """The child's side of `Launcher.run`."""
    request = json.loads(sys.stdin.buffer.readline())
    updates = np.frombuffer(sys.stdin.buffer.read(request["bytes"]), "<i8").reshape(-1, 3)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    try:
        result = {"status": "ok", **measure(updates, **request["task"])}
    except VerificationError as error:
        result = {"status": "wrong", "error": str(error)}
    except EvermatchError as error:
        result = {"status": "refused", "error": str(error)}
    print(json.dumps(result | {"environment": machine.environment()}), flush=True)


def _exit_with_parent() -> None:
    """The parent keeps stdin open, so its end means that the parent was killed."""
    os.read(0, 1)
    os._exit(1)
