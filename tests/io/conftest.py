import pytest

from evermatch.io import decoding


@pytest.fixture(params=[decoding.BLOCK_SIZE, 8], ids=["one block", "tiny blocks"])
def any_block_size(request, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_SIZE", request.param)
