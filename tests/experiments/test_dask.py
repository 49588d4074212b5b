"""A real scheduler and two workers on loopback, none of which can see the input file."""

import socket
import subprocess
import sys

import distributed
import pytest

import evermatch as em
from evermatch.support import cluster as clusters


def test_a_study_survives_the_loss_of_a_worker(file_with, tmp_path):
    path = file_with("b c\na b\nc d\n")
    options = {"n_workers": 0, "host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with distributed.LocalCluster(scheduler_port=0, **options) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads=1"]
        command += ["--host=127.0.0.1", "--no-nanny", "--no-dashboard"]
        command += [f"--local-directory={tmp_path}"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]

        def sabotage(done, total):
            path.unlink(missing_ok=True)
            if done == 3:
                workers[0].kill()

        try:
            cluster.wait_for_workers(2, timeout=120)
            study = em.compare(
                path, "exact,naive", repeat=6, scheduler=address, on_progress=sabotage
            )
            assert workers[0].wait(10) != 0 and workers[1].poll() is None
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    outcomes = [(run["status"], run["size"]) for run in study.runs]
    assert outcomes == [("ok", 2)] * 6 + [("ok", 1)] * 6


@pytest.mark.parametrize("address", ["nonsense://x", "tcp://127.0.0.1:{port}"])
def test_a_scheduler_that_is_not_there(cli, file_with, monkeypatch, address):
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 1)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = address.format(port=unused.getsockname()[1])
        code, _, err = cli("compare", file_with("a b\n"), "--scheduler", address)
    assert (code, err.count("\n")) == (2, 1) and "cannot reach" in err
