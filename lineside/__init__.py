"""Lineside: a 3D physics simulator of railway signalling mechanisms.

The names in `__all__`, the command line and its JSON are the public surface. Every other module may change.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from lineside.world.errors import InputError
from lineside.world.events import Event
from lineside.world.results import CaseResult, Check, RunResult

__all__ = ["CaseResult", "Check", "Event", "InputError", "RunResult", "run"]


def run(
    scenario: str | Path,
    *,
    case: str | None = None,
    settings: Mapping[str, str] | None = None,
    faults: Sequence[str] = (),
    out: str | Path | None = None,
) -> RunResult:
    """Runs every case of a file or demo, or one, as `lineside run` does. Bad input raises `InputError`.

    `settings` maps ID.FIELD to a value with its unit, such as {"pickup.height": "50 mm"}. `faults` are
    ID:MODE or ID:MODE@TIME. `out` is a folder to save a recording in.
    """
    # Imported here so that importing the package, as the command line does, stays quick.
    from lineside.runs import run_scenario
    from lineside.scenario import Scenario

    changes = [f"{key}={value}" for key, value in (settings or {}).items()]
    return run_scenario(Scenario(scenario), case, changes, faults, None if out is None else Path(out))
