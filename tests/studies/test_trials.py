import random

import pytest

from lineside.studies.study import Study
from lineside.studies.trials import ANY_FAILURE, Trial, run_trial


@pytest.mark.parametrize("seed", range(10))
def test_shortcuts_and_giving_up_agree_with_full_runs(seed):
    rng = random.Random(seed)
    demo = ("metro-stop", "light-stop")[seed % 2]
    study = Study(demo)
    height = (
        f"pickup.height={rng.uniform(5, 70)}mm" if demo == "metro-stop" else f"knife.height={rng.uniform(70, 200)}mm"
    )
    settings = height, f"train.speed={rng.uniform(20, 70)}km/h", f"train.load={rng.uniform(0, 1)}t"
    case = rng.choice(study.cases[:2])
    faults = (rng.choice(list(study.fault_modes[case])),) * (seed > 3)
    runs, wanted = ((case, settings),), study.measures(())
    full, quick, hasty = (
        run_trial(study.scenario, Trial(runs, faults, tags, shortcuts, wanted))
        for tags, shortcuts in (((), False), ((), True), (ANY_FAILURE, True))
    )
    assert [failure.name for failure in quick.failures] == [failure.name for failure in full.failures]
    assert quick.measures[case] == pytest.approx(full.measures[case], rel=2e-3, abs=2e-5)
    assert hasty.passed == full.passed
    assert {failure.name for failure in hasty.failures} <= {failure.name for failure in full.failures}
