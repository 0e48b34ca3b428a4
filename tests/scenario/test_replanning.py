"""A scenario that has been planned before gives the plan that a fresh reading would, whatever was set then."""

import random

import pytest

from lineside import InputError
from lineside.scenario.loader import Scenario

CHANGES = {
    "metro-stop": [
        "pickup.height={n} mm",
        "pickup.pull_in={n} AT",
        "pickup.reed_12.pull_in={n} mT",
        "plate.at=49{n} m",
        "plate.facing=backward",
        "plate.current={n}00 MA",
        "plate.spacing=1{n} mm",
        "train.load={n}0 kg",
        "metro-car.mass={n} t",
        "wire_15.resistance={n} ohm",
        "line.segments.1.straight={n} km",
        "cab.hold={n} parsnips",
    ],
    "model-block-3": ["block.W={n}0 ohm", "block.rail_length=1{n} mm", "block.sections=4", "drive_2.gear_ratio={n}"],
}


def described(scenario, case, settings):
    try:
        plan = scenario.plan(case, settings)
    except InputError as error:
        return str(error)
    poses = {name: (at.pose.position.tolist(), at.pose.rotation.tolist()) for name, at in plan.placements.items()}
    lines = [(device.name, device.settings.where(), device.placement.where) for device in plan.devices]
    vehicles = {name: [dict(vehicle) for vehicle in train.vehicles] for name, train in plan.trains.items()}
    inputs = plan.inputs
    return repr((inputs.decided(), inputs.by_id, poses, lines, vehicles, plan.wires, plan.terminals, plan.warnings))


@pytest.mark.parametrize("demo", CHANGES)
def test_earlier_plans_leave_no_mark(demo):
    rng = random.Random(1)
    used = Scenario(demo)
    seen = set()
    for _ in range(12):
        case = rng.choice(list(used.cases))
        settings = [text.format(n=rng.choice([20, 30])) for text in rng.sample(CHANGES[demo], rng.randrange(4))]
        plan = described(used, case, settings)
        assert plan == described(Scenario(demo), case, settings)
        seen.add(plan)
    assert len(seen) > 6


def test_what_a_setting_does_not_reach_is_not_read_again():
    scenario = Scenario("metro-stop")
    low, high = (scenario.plan("red", [f"pickup.height={height} mm"]) for height in (20, 50))
    assert low.placements["cab.relay_29"] is high.placements["cab.relay_29"]
    assert [plan.placements["pickup.reed_12"].pose.position[2] for plan in (low, high)] == [0.02, 0.05]
