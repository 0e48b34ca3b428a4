"""What a case adds to the scenario's `show`."""

from helpers import line, write
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation


def test_a_case_adds_cameras_and_has_scopes_of_its_own(tmp_path):
    def camera(distance):
        return {"look_at": "reed", "distance": distance}

    def scopes(trace):
        return [{"title": trace, "traces": {trace: ""}}]

    show = {"cameras": {"wide": camera("9 m"), "near": camera("2 m")}, "scopes": scopes("reed.field")}
    own = {"cameras": {"near": camera("1 m"), "far": camera("30 m")}, "scopes": scopes("reed.closed")}
    devices = {"reed": {"type": "reed", "at": "5 m"}}
    path = write(tmp_path / "a.yaml", tracks=line(), devices=devices, show=show, cases={"plain": {}, "own": own})

    def shown(case):
        with Simulation(Scenario(path).plan(case), recording=True) as simulation:
            scene = simulation.case_recording().scene
        return [(name, view.distance) for name, view in scene.cameras.items()], [scope.title for scope in scene.scopes]

    assert shown("plain") == ([("wide", 9), ("near", 2)], ["reed.field"])
    assert shown("own") == ([("wide", 9), ("near", 1), ("far", 30)], ["reed.closed"])
