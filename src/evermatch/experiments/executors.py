"""Carry out many runs, on this machine or on a Dask cluster, and yield each as it finishes."""

import warnings
import zlib
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import NamedTuple

from evermatch.errors import OptionError
from evermatch.experiments import machine
from evermatch.experiments.measuring import Launcher, Result
from evermatch.support.extras import require

CONNECT_SECONDS = 15


class Job(NamedTuple):
    key: str
    stream: str
    """A key of the mapping of streams."""
    task: Result


Finished = Generator[tuple[Job, Result], None, None]


def run_locally(
    jobs: Sequence[Job], streams: Mapping[str, bytes], timeout: float, workers: int
) -> Finished:
    launcher = Launcher()
    pool = ThreadPoolExecutor(workers)  # the threads only wait: each run is a process
    try:
        futures = {pool.submit(launcher.run, j.task, streams[j.stream], timeout): j for j in jobs}
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        launcher.stop()


def run_on_dask(
    jobs: Sequence[Job], streams: Mapping[str, bytes], timeout: float, address: str
) -> Finished:
    distributed = require("distributed", "dask", "--scheduler")
    try:
        distributed.comm.get_address_host_port(address)  # Client hangs on a malformed one
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OptionError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        # A stream travels inside a task. Scattered data would be lost with its worker.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            shipped = {
                name: client.submit(zlib.decompress, zlib.compress(streams[name], 1))
                for name in {job.stream for job in jobs}
            }
        digest = machine.source_digest()
        futures = {
            client.submit(
                _on_worker, job.task, shipped[job.stream], timeout, digest, pure=False
            ): job
            for job in jobs
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                result = future.result()
            except Exception as error:  # whatever befell this run, the others go on
                result = {"status": "died", "error": f"{type(error).__name__}: {error}"}
            yield futures[future], result


def _on_worker(task: Result, stream: bytes, timeout: float, digest: str) -> Result:
    if machine.source_digest() != digest:
        return {"status": "died", "error": "the worker has another version of evermatch"}
    return Launcher().run(task, stream, timeout)
