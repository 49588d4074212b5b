"""Join a Dask cluster, or start one on this machine."""

import logging
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from evermatch.errors import EvermatchError, OptionError
from evermatch.support.extras import require

CONNECT_SECONDS = 15
LOOPBACK = "127.0.0.1"


def join(address: str) -> Any:
    """A client of the scheduler at `address`, to be used in a `with` block."""
    distributed = require("distributed", "dask", "--scheduler")
    try:
        distributed.comm.get_address_host_port(address)  # Client hangs on a malformed one
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OptionError(f"cannot reach a Dask scheduler at {address}: {error}") from error


@contextmanager
def start(workers: int) -> Iterator[Any]:
    """A client of new single-threaded worker processes, which only this machine can reach."""
    distributed = require("distributed", "dask", "--jobs")
    with ExitStack() as stack:
        with _children_miss_ctrl_c():
            cluster = distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host=LOOPBACK,
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0"},  # for its health checks
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(cluster)
        yield stack.enter_context(distributed.Client(cluster, set_as_default=False))


def current_client() -> Any:
    """The default client, or None. There is none if nobody has imported its module."""
    if "distributed" not in sys.modules:
        return None
    try:
        return sys.modules["distributed"].get_client()
    except ValueError:
        return None


@contextmanager
def sending_data() -> Iterator[None]:
    """For tasks that hold data on purpose: scattered data would be lost with its worker."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        yield


@contextmanager
def plain_errors() -> Iterator[None]:
    """Report a cluster that gave up as one of our errors."""
    try:
        yield
    except Exception as error:
        if not type(error).__module__.startswith("distributed."):
            raise
        raise EvermatchError(f"the Dask cluster gave up: {error}") from error


@contextmanager
def _children_miss_ctrl_c() -> Iterator[None]:
    """A terminal signals every process of a command, but the workers should be closed in order."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # starting it would unblock the signal again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
