"""The benchmarks have streams to run on in a plain clone."""

import numpy as np
import pytest

import evermatch as em
from benchmarks import workloads


@pytest.fixture(autouse=True)
def plain_clone(monkeypatch, tmp_path):
    monkeypatch.setattr(workloads, "SHARED", tmp_path / "shared")
    monkeypatch.setattr(workloads, "CACHE", tmp_path / "streams")


def test_the_streams_are_generated_and_clean():
    assert set(workloads.usual_names()) <= set(workloads.GENERATED)
    updates = np.load(workloads.reference("market-churn").path)
    assert em.DynamicMatching().apply(updates).applied == len(updates) == 110_000


def test_the_real_streams_are_left_out_with_their_sources(capsys):
    workloads.say_what_is_missing()
    said = capsys.readouterr().out
    for name in workloads.REAL:
        assert any(name in line and "https://" in line for line in said.splitlines())
        with pytest.raises(workloads.UnavailableError):
            workloads.reference(name)
