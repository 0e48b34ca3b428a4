"""Runs a scenario's cases with every shortcut, for `lineside run --fast`."""

from collections.abc import Sequence

from lineside.scenario.loader import Scenario
from lineside.simulation.runs import checked_plans
from lineside.studies.trials import run_case
from lineside.world.results.verdicts import RunResult


def run_fast(scenario: Scenario, case: str | None, settings: Sequence[str], faults: Sequence[str]) -> RunResult:
    """Runs one case, or all. No shortcut is taken that would spoil a measure which is reported or expected."""
    plans = checked_plans(scenario, case, settings, faults)
    results = [run_case(plan, shortcuts=True, wanted=plan.file.report, accelerating=True) for plan in plans]
    return RunResult(scenario.title, results)
