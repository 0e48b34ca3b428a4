from helpers import car, cli, line, write


def test_long_names_of_trains_leave_room_for_the_events(tmp_path):
    names = [f"the_very_long_named_morning_express_to_the_{end}" for end in ("coast", "hills")]
    trains = {name: car(at=at) for name, at in zip(names, ("50 m", "150 m"), strict=True)}
    devices = {"home": {"type": "signal", "at": "190 m", "offset": "2.6 m"}}
    write(tmp_path / "two.yaml", tracks=line(), trains=trains, devices=devices)
    done = cli("run", "two.yaml", "--set", "simulation.duration=10 ms", cwd=tmp_path)
    assert "home danger" in done.stdout
