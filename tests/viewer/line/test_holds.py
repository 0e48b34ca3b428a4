import pytest
from track_plans import signal, straight, train

from helpers import times, write
from lineside.viewer.playback.frame import Frame


def why(player, name, time):
    hold = player.director.holds.of(name, Frame(player.recording, time))
    return hold and hold.why


@pytest.mark.parametrize(
    ("demo", "case", "duration", "name", "reason"),
    [
        ("light-block", "three-trains", "3.1 s", "Y", "rail 4 is dead"),
        ("contact-block", "joint", "2 s", "second", "alarm at contact 112, as sector 2 is blocked"),
        ("contact-terminus", "occupied-track", "4 s", "train", "alarm at contact 112, as track 31 is blocked"),
        ("contact-terminus", "blocked-by-hand", "4 s", "train", "alarm at contact 112, as track 32 is blocked by hand"),
        ("contact-terminus", "departure-refused", "3 s", "train", "alarm at contact 114, as the sector is blocked"),
        ("metro-stop", "red", "2 s", "train", "tripped by the magnet at the signal, at danger"),
        ("aws", "too-late", "5.1 s", "train", "brakes applied by brake valve"),
    ],
)
def test_a_trip_is_put_down_to_its_cause_and_only_from_then_on(watch, demo, case, duration, name, reason):
    player = watch(demo, case, f"simulation.duration={duration}")
    (tripped,) = times(player.recording.result, f"{name} tripped")
    assert why(player, name, player.end) == reason
    assert why(player, name, min([tripped, *times(player.recording.result, f"{name} alarm")]) - 1e-3) is None


def test_a_model_is_held_while_it_stands_on_a_dead_rail(watch):
    player = watch("model-block-3", None, "simulation.duration=7 s")
    assert [why(player, "loco_1", time) for time in (1, 3, 7)] == ["B2 is dead", None, "B3 is dead"]
    assert [why(player, "loco_2", time) for time in (1, 3, 7)] == [None, "B1 is dead", None]


def test_a_hold_that_no_caption_tells_of_gets_one_and_the_camera(watch, tmp_path):
    path = write(
        tmp_path / "plain.yaml",
        duration="16 s",
        tracks={"line": {"segments": [straight(900)]}},
        devices={"home": signal("line", 100), "behind": signal("line", 470, facing="backward")},
        trains={"ahead": train("line", 468), "goods": train("line", 85, speed="10 km/h")},
        actions=[{"at": "14 s", "do": "home clear"}],
        show={"captions": [{"camera": "ahead", "text": "Two trains."}]},
    )
    player = watch(path)
    (stopped,), (started,) = (times(player.recording.result, f"goods {kind}") for kind in ("stopped", "started"))
    seen = []
    for time in (stopped - 0.01, stopped + 0.01, started + 0.01):
        player.seek(time)
        seen.append((player.director.line(time).text, player.camera_name, player.train))
    assert seen == [
        ("Two trains.", "ahead", "ahead"),
        ("Train 'goods' is held: home is at danger.", "goods", "goods"),
        ("Train 'goods' is free to go on.", "goods", "goods"),
    ]
    # It stands at a signal that faces the other way.
    assert why(player, "ahead", stopped) is None
