"""Finished runs on disk, each under a digest of all that determines it."""

import hashlib
import json
from pathlib import Path

from evermatch.experiments.measuring import Result
from evermatch.support.atomic import atomic_write


def key_of(*determinants: object) -> str:
    return hashlib.sha256(json.dumps(determinants, sort_keys=True).encode()).hexdigest()[:32]


class Store:
    """Without a directory, nothing is kept."""

    def __init__(self, directory: Path | None) -> None:
        self._directory = directory
        if directory:
            directory.mkdir(parents=True, exist_ok=True)

    def get(self, key: str, timeout: float) -> Result | None:
        """The stored result, if a run with this time limit would end in the same way."""
        if self._directory is None:
            return None
        try:
            result: Result = json.loads((self._directory / f"{key}.json").read_bytes())
            timed_out = result["status"] == "timeout"
            holds = result["wall"] == timeout if timed_out else result["wall"] <= timeout
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return result if holds else None

    def put(self, key: str, result: Result) -> None:
        if self._directory and result["status"] != "died":  # that may not happen again
            with atomic_write(self._directory / f"{key}.json") as file:
                file.write(json.dumps(result).encode())
