"""Runs a scenario's cases, one after another."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Protocol

from lineside.formats.recording import save_recording
from lineside.scenario.loader import Plan, Scenario
from lineside.simulation.loop import Simulation
from lineside.world.core.files import RECORDING_FILE, RESULT_FILE, check_writable, make_folder, refusing_bad_paths
from lineside.world.core.overwriting import protect
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.verdicts import RunResult

Progress = Callable[[str, float, float], object]
"""Takes the case's name, the simulated time, and the time at which the case ends at the latest."""


class Reader(Protocol):
    """Something that takes what it needs from cases' recordings, as each case ends."""

    def wants(self, plan: Plan) -> bool: ...

    def add(self, recording: CaseRecording) -> None: ...


def checked_plans(scenario: Scenario, case: str | None, settings: Sequence[str], faults: Sequence[str]) -> list[Plan]:
    """Plans one case, or all. The later ones are built once too, so that a mistake in the last costs no waiting."""
    plans = [scenario.plan(name, settings, faults) for name in (scenario.cases if case is None else [case])]
    for plan in plans[1:]:
        Simulation(plan).close()
    return plans


def run_scenario(
    scenario: Scenario,
    case: str | None = None,
    settings: Sequence[str] = (),
    faults: Sequence[str] = (),
    out: Path | None = None,
    progress: Progress | None = None,
    reader: Reader | None = None,
) -> RunResult:
    """Runs one case, or all of them, and saves a recording in the folder `out` if that is given."""
    if out:
        _check_out(out)
    plans = checked_plans(scenario, case, settings, faults)
    results, recordings = [], []
    for plan in plans:
        is_read = reader is not None and reader.wants(plan)
        with Simulation(plan, recording=is_read or out is not None) as simulation:
            if out:
                make_folder(out)
            simulation.run(progress=progress and partial(_report, progress, simulation))
            results.append(simulation.result())
            if out:
                recordings.append(simulation.case_recording())
            if reader and is_read:
                reader.add(simulation.case_recording())
    if out:
        save_recording(out, scenario.title, recordings)
    return RunResult(scenario.title, results)


def _check_out(folder: Path) -> None:
    """Refuses a folder in which a recording could not be saved, or not without loss."""
    for name in (RECORDING_FILE, RESULT_FILE):
        check_writable(folder / name)
        with refusing_bad_paths():
            protect(folder / name)


def _report(progress: Progress, simulation: Simulation) -> None:
    progress(simulation.plan.name, simulation.time, simulation.plan.timing.duration)
