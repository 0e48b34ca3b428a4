"""Lineside: a 3D physics simulator of railway signalling mechanisms.

The names in `__all__`, the command line and its JSON are the public surface. Every other module may change.
"""

from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lineside.api import Scenario, Simulation
    from lineside.devices.base.custom import Device, Setting
    from lineside.devices.registry import register_device
    from lineside.studies.faults import FaultResult
    from lineside.studies.optimise import OptimiseResult
    from lineside.studies.sweep import SweepResult
    from lineside.studies.tolerance import ToleranceResult
    from lineside.studies.window import WindowResult
    from lineside.world.core.errors import InputError
    from lineside.world.results.events import Event
    from lineside.world.results.verdicts import CaseResult, Check, RunResult

__all__ = [
    "CaseResult",
    "Check",
    "Device",
    "Event",
    "FaultResult",
    "InputError",
    "OptimiseResult",
    "RunResult",
    "Scenario",
    "Setting",
    "Simulation",
    "SweepResult",
    "ToleranceResult",
    "WindowResult",
    "register_device",
    "run",
]
# Names are imported when first used, since --help and every pytest run import this package.
_HOMES = {
    "world.core.errors": ("InputError",),
    "world.results.events": ("Event",),
    "world.results.verdicts": ("CaseResult", "Check", "RunResult"),
    "devices.base.custom": ("Device", "Setting"),
    "devices.registry": ("register_device",),
    "api": (
        "Scenario",
        "Simulation",
        "FaultResult",
        "OptimiseResult",
        "SweepResult",
        "ToleranceResult",
        "WindowResult",
    ),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"lineside.{home}"), name)
        raise AttributeError(f"module 'lineside' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return __all__


def run(
    scenario: str | Path,
    *,
    case: str | None = None,
    settings: Mapping[str, str] | None = None,
    faults: Sequence[str] = (),
    out: str | Path | None = None,
) -> "RunResult":
    """Runs every case of a file or demo, or one, as `lineside run` does. Bad input raises `InputError`.

    `settings` maps ID.FIELD to a value with its unit, such as {"pickup.height": "50 mm"}. `faults` are
    ID:MODE or ID:MODE@TIME. `out` is a folder to save a recording in.
    """
    from lineside.api import Scenario

    return Scenario(scenario).changed(settings, faults=faults).run(case, out=out)
