"""What ReliabilityTheory gave, kept for machines that lack it."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from r_bridge.crosscheck.cases import Case
from survsig.errors import InputError
from survsig.util.files import read_text, write_whole

PATH = Path(__file__).with_name("recorded.json")
_VERSION = 1


class Recording(NamedTuple):
    peer_version: str
    results: list[tuple[Case, Any]]

    def save(self, path: Path) -> None:
        rows = ",\n".join(json.dumps([*case, result], separators=(",", ":")) for case, result in self.results)
        write_whole(
            path, f'{{"version": {_VERSION}, "ReliabilityTheory": "{self.peer_version}", "cases": [\n{rows}\n]}}\n'
        )

    @classmethod
    def load(cls, path: Path) -> "Recording":
        stored = json.loads(read_text(path))
        if stored.get("version") != _VERSION:
            raise InputError(f"{path} is not in version {_VERSION} of its format: record it again")
        return cls(stored["ReliabilityTheory"], [(Case(*row[:2]), row[2]) for row in stored["cases"]])
