"""Checks a command's output paths before it does its work."""

import os
from collections.abc import Iterable, Sequence
from itertools import combinations
from pathlib import Path

from lineside.world.core.errors import InputError, Where
from lineside.world.core.files import check_writable
from lineside.world.core.overwriting import REMEDY, has_content, protect


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path], force: bool) -> None:
    """Refuses outputs that cannot all be written and, unless forced, one that is an input or the user's work."""
    paths = list(filter(None, outputs))
    check_paths(paths, inputs, force)
    if not force:
        for path in paths:
            protect(path)


def check_scenario_outputs(outputs: Iterable[Path | None], name: str, settings: Sequence[str], force: bool) -> None:
    """`check_outputs`, for a command that reads one scenario."""
    from lineside.cli.inputs import scenario_inputs

    paths = list(filter(None, outputs))
    # Finding the inputs takes a reading of the scenario, and a new file is none of them.
    check_outputs(paths, scenario_inputs(name, settings) if any(map(has_content, paths)) else (), force)


def check_paths(outputs: Sequence[Path], inputs: Iterable[Path], force: bool) -> None:
    """As `check_outputs`, but what the files hold is for the caller to judge."""
    for path in outputs:
        check_writable(path)
    # A pipe or a device can take several outputs, and loses nothing.
    files = [(path, _identity(path)) for path in outputs if path.is_file() or not path.exists()]
    for (first, here), (second, there) in combinations(files, 2):
        if here == there[: len(here)] or there == here[: len(there)]:
            raise InputError(Where(str(second)), f"clashes with another output, {first}", "Give each its own path.")
    if force or not files:
        return
    by_identity = {identity: path for path, identity in files}
    for source in inputs:
        if clash := by_identity.get(_identity(source)):
            alias = "" if clash == source else f", {source}"
            raise InputError(Where(str(clash)), f"is one of this command's inputs{alias}", REMEDY)


def _identity(path: Path) -> tuple[object, ...]:
    """The same for every spelling of a path: the nearest file or folder that exists, then the names below it."""
    real = Path(os.path.realpath(path))
    for known in (real, *real.parents):
        try:
            status = known.stat()
        except OSError:
            continue
        names = real.relative_to(known).parts
        if names and _ignores_case(known):
            names = tuple(name.casefold() for name in names)
        return status.st_dev, status.st_ino or known, *names
    return (real,)


def _ignores_case(folder: Path) -> bool:
    other = Path(str(folder).swapcase())
    try:
        return other.name != folder.name and other.samefile(folder)
    except OSError:
        return False
