import pytest

from lineside.cli.view import open_source
from lineside.viewer.keyboard import latin
from lineside.viewer.playback import driving
from lineside.viewer.playback.player import Player


@pytest.fixture
def live():
    players = []

    def player_of(case, *settings):
        players.append(Player(open_source("metro-stop", case, settings, ())))
        return players[-1]

    yield player_of
    for player in players:
        player.source.close()


def speed_after(player, seconds):
    until, player.chosen_pace = player.time + seconds, 10
    while player.time < until:
        player.tick(0.01)
    return 3.6 * player.frame.value("train.speed")


def test_up_after_an_emergency_stop_releases_the_brake_and_drives(live):
    player = live("green", "train.speed=5km/h")
    driving.toggle_emergency(player)
    assert speed_after(player, 3) == pytest.approx(0, abs=0.05)
    driving.change_speed(player, -1)
    assert "emergency brake is on" in player.notice
    driving.change_speed(player, 1)
    driving.change_speed(player, 1)
    assert speed_after(player, 9) == pytest.approx(20, abs=0.2)


def test_up_says_why_a_tripped_train_stays_put(live):
    player = live("red")
    speed_after(player, 2)
    driving.change_speed(player, 1)
    assert "tripped" in player.notice
    assert player.source.changes == []


def test_the_emergency_key_applies_the_brake_again_before_the_time_that_it_last_did(live):
    player = live("green")
    player.seek(1.0)
    driving.toggle_emergency(player)
    player.seek(0.5)
    driving.toggle_emergency(player)
    assert player.source.changes == ["train emergency"]
    driving.toggle_emergency(player)
    assert player.source.changes == ["train emergency", "train release"]


@pytest.mark.parametrize(
    ("typed", "symbol", "meant"), [("A", ord("q"), "a"), ("Р", 0, "h"), ("ю", 0, "."), ("ש", ord("a"), "a")]
)
def test_keys_of_any_alphabet_are_taken_by_their_place(typed, symbol, meant):
    assert latin(typed, symbol) == meant
