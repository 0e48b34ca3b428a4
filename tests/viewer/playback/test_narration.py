from helpers import car, line, wired, write
from lineside.viewer.playback.narration import Narration, narrate

LAMP = {
    "devices": {"supply": {"type": "supply"}, "key": {"type": "switch"}, "lamp": {"type": "lamp"}},
    "wires": wired("supply.plus key.com", "key.no lamp.a", "lamp.b supply.minus"),
}
LIT = {"captions": [{"when": "lamp lit", "text": "The lamp is lit."}]}


def told(player, time):
    player.seek(time)
    return narrate(player)


def switched(path, *times, **blocks):
    actions = [{"at": at, "do": f"key {verb}"} for at, verb in zip(times, ("close", "open"), strict=False)]
    return write(path / "lamp.yaml", "30 s", actions=actions, **LAMP, **blocks)


def test_a_caption_is_dated_once_more_has_happened(watch, tmp_path):
    player = watch(switched(tmp_path, "1 s", "20 s", show=LIT))
    assert told(player, 19.9) == Narration("The lamp is lit.")
    assert told(player, 20.2) == Narration("", past="At 1.0 s: The lamp is lit.")


def test_a_caption_stays_long_enough_to_be_read(watch, tmp_path):
    player = watch(switched(tmp_path, "1 s", "1.7 s", show=LIT))
    assert told(player, 2.5) == Narration("The lamp is lit.")
    assert told(player, 10.0).past


def test_a_caption_gives_way_to_how_the_trains_stand_as_they_move_on(watch, tmp_path):
    trains = {"A": car(speed="5 m/s"), "B": car(at="900 m")}
    player = watch(switched(tmp_path, "1 s", show=LIT, tracks=line(), trains=trains))
    assert told(player, 5.0) == Narration("The lamp is lit.")
    assert told(player, 30.0) == Narration("A is running. B is standing.", past="At 1.0 s: The lamp is lit.")


def test_events_told_for_want_of_captions_are_dated_too(watch, tmp_path):
    player = watch(switched(tmp_path, "1 s", "20 s"))
    assert told(player, 2.0) == Narration("key closed, then lamp lit.")
    assert told(player, 19.9).past == "At 1.0 s: key closed, then lamp lit."
    assert told(player, 21.0) == Narration("key opened, then lamp dark.")


def test_a_part_that_acts_again_and_again_is_told_of_once(watch, tmp_path):
    actions = [{"at": "1 s", "do": ["key close", "wait 1 s", "other close", "wait 0.2 s", "other open"]}]
    blocks = LAMP | {"devices": LAMP["devices"] | {"other": {"type": "switch"}}}
    player = watch(write(tmp_path / "twice.yaml", "3 s", actions=actions, **blocks))
    assert told(player, 3.0) == Narration("key closed, then lamp lit, then other opened.")
