"""Stand-ins for a study's runs: shortcuts that lie, and runs that crash."""

import sys
from dataclasses import replace

import pytest

from lineside.studies import trials

forked = pytest.mark.skipif(sys.platform != "linux", reason="a patch reaches the workers only by forking")


def volts(plan):
    return next(device.settings.voltage for device in plan.devices if device.name == "supply")


def lie(monkeypatch, says):
    """With shortcuts, every check gives `says(volts)`, unless that is None."""
    real = trials.run_case

    def run_case(plan, shortcuts, *rest, **options):
        result = real(plan, shortcuts, *rest, **options)
        verdict = says(volts(plan)) if shortcuts else None
        if verdict is None:
            return result
        return replace(result, checks=[replace(check, passed=verdict) for check in result.checks])

    monkeypatch.setattr(trials, "run_case", run_case)


def crash(monkeypatch, when):
    """A run crashes if `when(plan, shortcuts)`."""
    real = trials.run_case

    def run_case(plan, shortcuts, *rest, **options):
        if when(plan, shortcuts):
            raise MemoryError
        return real(plan, shortcuts, *rest, **options)

    monkeypatch.setattr(trials, "run_case", run_case)
