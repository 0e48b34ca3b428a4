"""A study of faults that spares some runs finds what one that makes them all finds."""

import random

import pytest
from generated.scenarios import generate

from lineside.scenario.loader import Scenario
from lineside.studies.fault_runs import run_sparingly
from lineside.studies.study import Study
from lineside.studies.trials import Trial, run_trial

STANDING = [seed for seed in range(100) if not generate(seed)["trains"]][:10]


class InProcess(Study):
    runs_made = 0

    def run(self, trials, stage):
        self.runs_made += len(trials)
        return [run_trial(self.scenario, trial) for trial in trials]


def compare(study, faults):
    """Returns how many runs were made."""
    sound = study.run([Trial((run,), notes_positions=True) for run in study.runs(())], "")
    study.runs_made = 0
    spared = run_sparingly(study, faults, sound, Trial(()))
    for fault, outcome in zip(faults, spared, strict=True):
        expected = run_trial(study.scenario, Trial(study.runs(()), faults=(fault,)))
        assert [(f.case, f.name) for f in outcome.failures] == [(f.case, f.name) for f in expected.failures], fault
        assert outcome.histories == expected.histories, fault
    return study.runs_made


@pytest.mark.parametrize("seed", [STANDING[0], *(pytest.param(seed, marks=pytest.mark.slow) for seed in STANDING[1:])])
def test_each_fault_has_the_events_of_its_own_run(seed):
    study = InProcess(Scenario(generate(seed)))
    modes = sorted(study.fault_modes[study.cases[0]])
    compare(study, random.Random(seed).sample(modes, min(len(modes), 25)))


def test_most_runs_of_an_idle_relay_are_spared():
    study = InProcess("metro-stop", case="green")
    faults = [fault for fault in study.fault_modes["green"] if fault.startswith("cab.relay_29:")]
    assert 0 < compare(study, faults) < len(faults) / 2
