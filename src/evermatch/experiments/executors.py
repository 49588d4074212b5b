"""Carry out many runs, on this machine or on a Dask cluster, and yield each as it finishes."""

import zlib
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import NamedTuple

from evermatch.experiments import machine
from evermatch.experiments.measuring import Launcher, Result
from evermatch.support import cluster
from evermatch.support.extras import require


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
    with cluster.join(address) as client:
        with cluster.sending_data():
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
