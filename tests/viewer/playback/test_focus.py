import pytest

from helpers import times
from lineside import InputError
from lineside.viewer.playback.frame import Frame


def at(player, event, after=0.001, which=0):
    player.seek(times(player.recording.result, event)[which] + after)
    return player


@pytest.mark.slow
def test_the_cab_the_sheet_and_the_inset_follow_what_acts(watch):
    player = watch("light-steam", "following", "simulation.duration=35 s")

    def focus():
        return player.train, player.director.sheets(player.time, []), player.director.inset(player.frame)

    at(player, "block.post_1.detector.beam blocked")
    assert focus() == ("first", ["block.post_1"], "block.signal_1")
    at(player, "second_stop.beam blocked")
    assert (player.camera_name, player.train) == ("knife", "second")
    at(player, "second tripped", after=2.0)
    assert focus() == ("second", ["block.post_1"], "first")
    at(player, "block.post_2.detector.beam blocked")
    assert focus() == ("first", ["block.post_2"], "block.signal_2")


@pytest.mark.parametrize(
    ("case", "settings", "sheet", "inset"),
    [
        ("occupied-track", [], "track_31", "other"),
        ("free-track", ["points_71.lie=normal"], "track_31", "other"),
        ("free-track", ["points_72.lie=reverse", "station.relay_65.held=true"], "track_33", None),
    ],
)
def test_the_terminus_shows_the_track_that_gave_the_alarm(watch, case, settings, sheet, inset):
    player = watch("contact-terminus", case, "simulation.duration=4 s", *settings)
    player.seek(player.end)
    assert player.director.sheets(player.time, []) == [sheet, "gear"]
    assert player.director.inset(player.frame) == inset


def test_the_sheet_of_a_locomotive_is_that_of_the_one_that_acts(watch):
    player = watch("contact-block", "joint", "simulation.duration=2 s")
    assert player.director.sheets(player.end, []) == ["block.sector_2.near", "second_gear"]


@pytest.mark.parametrize(
    ("demo", "duration", "acting"),
    [("pedal-box", "2.4 s", ["box.pedal_5.pressed", "box.latch_20.holding"]), ("aws", "2 s", ["cancel.closed"])],
)
def test_the_key_moment_does_not_fall_between_two_sensors(watch, demo, duration, acting):
    player = watch(demo, None, f"simulation.duration={duration}")
    assert all(map(player.frame.is_on, acting))


def test_a_caption_may_choose_the_inset(watch, tmp_path):
    path = tmp_path / "mine.yaml"
    scenario = (
        "{format: 1, like: aws, simulation: {duration: 0.1 s}, cases: {one: {captions: [{text: Look., inset: %s}]}}}"
    )
    path.write_text(scenario % "signal")
    player = watch(path, "one")
    assert player.director.inset(Frame(player.recording, 0.0)) == "signal"
    (tmp_path / "bad.yaml").write_text(scenario % "signl")
    with pytest.raises(InputError, match="signl"):
        watch(tmp_path / "bad.yaml", "one")
