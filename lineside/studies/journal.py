"""Keeps a study's finished samples until it ends, so that one which is interrupted can resume."""

import hashlib
import json
import os
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from lineside.studies.trials import Outcome, Trial


def program_folders() -> list[Path]:
    """The folders that hold the program: lineside/, and in a checkout without links the packages beside it."""
    package = Path(str(files("lineside")))
    home = Path(str(files("lineside.world"))).parent
    if home == package:
        return [package]
    return [path.parent for path in home.glob("*/__init__.py")]


def program_fingerprint(*packages: Path) -> str:
    """Changes with the code and its catalogues, so that no sample outlives the program that made it."""
    stamps = []
    for package in packages:
        for folder, folders, names in os.walk(package, followlinks=True):
            folders[:] = [name for name in folders if name != "__pycache__"]
            for name in names:
                if name.endswith((".py", ".yaml")):
                    status = Path(folder, name).stat()
                    stamps.append((folder, name, status.st_size, status.st_mtime_ns))
    return repr(sorted(stamps))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


class Journal:
    """A file in the user's cache of the samples finished so far. A study goes on if it cannot be written."""

    def __init__(self, study: str) -> None:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lineside"
        program = program_fingerprint(*program_folders())
        self._path = folder / f"{_digest(study + program)}.jsonl"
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
