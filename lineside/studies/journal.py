"""Keeps a study's finished samples until it ends, so that one which is interrupted can resume."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

from lineside.studies.trials import Outcome, Trial


def _program() -> str:
    """Changes with the code, so that no sample outlives the program that made it."""
    package = Path(__file__).parent.parent
    folders = [package, *(entry for entry in sorted(package.iterdir()) if entry.is_dir())]
    return repr([(p.name, p.stat().st_size, p.stat().st_mtime) for f in folders for p in sorted(f.glob("*.py"))])


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


class Journal:
    """A study goes on without one where the cache cannot be written."""

    def __init__(self, study: str) -> None:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lineside"
        self._path = folder / f"{_digest(study + _program())}.jsonl"
        self._kept: dict[str, Outcome] = {}
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            for line in self._path.read_bytes().splitlines():
                # The last line may have been cut short.
                with suppress(ValueError, KeyError, TypeError):
                    key, outcome = json.loads(line)
                    self._kept[key] = Outcome.from_json(outcome)

    def get(self, trial: Trial) -> Outcome | None:
        return self._kept.get(_digest(repr(trial))) if self._kept else None

    def add(self, trial: Trial, outcome: Outcome) -> None:
        if not outcome.error:
            with suppress(OSError), self._path.open("a", encoding="utf-8") as file:
                file.write("\n" + json.dumps([_digest(repr(trial)), outcome.to_json()]))

    def discard(self) -> None:
        with suppress(OSError):
            self._path.unlink(missing_ok=True)
