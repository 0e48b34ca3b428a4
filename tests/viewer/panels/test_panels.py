import math

import numpy as np
import pytest

from helpers import assert_legible, car, line, times, write
from lineside.assets.mesh import rgb
from lineside.cli.view import _time, open_source
from lineside.viewer import theme
from lineside.viewer.line.railway import railway_of
from lineside.viewer.playback.player import Player
from lineside.world.results.scene import Scope

BLOCK = "light-block", "three-trains", "simulation.duration=3.1 s"


def texts(screen):
    return [text for text, _ in screen.canvas.texts]


def spot(screen, name):
    return next(each for each in reversed(screen.canvas.hotspots) if each.name == name)


def is_coloured(pixels, x, y, colour):
    return np.abs(pixels[round(y), round(x)] - np.multiply(rgb(colour), 255)).max() < 12


def test_the_diagram_shows_by_itself_only_where_there_is_more_than_one_train_or_section(watch):
    assert watch(*BLOCK).shown["diagram"]
    assert watch("metro-terminus", None, "simulation.duration=10 ms").shown["diagram"]
    assert not watch("metro-stop", "red").shown["diagram"]


def test_the_track_has_its_sections_colours_and_says_who_is_held(watch, screen):
    player = watch(*BLOCK)
    player.seek(3.05)
    pixels = screen.draw(player, 1280, 720).pixels()
    assert_legible(screen)
    assert {"Y is held: rail 4 is dead", "Y HELD", "X", "Z", "rail 4 dead"} <= set(texts(screen))
    level = spot(screen, "track line").rect.centre[1]
    for number, colour in ((3, theme.BAD), (5, theme.BAD), (6, theme.GOOD), (7, theme.GOOD)):
        lamp = spot(screen, f"go to block.S{number}").rect.centre
        assert is_coloured(pixels, lamp[0], lamp[1] + 3.4, colour)
        assert is_coloured(pixels, lamp[0] + 22, level, colour)


@pytest.mark.parametrize("remembered", [True, False])
def test_a_train_that_the_circuits_have_missed_stands_out(watch, screen, remembered):
    player = watch("contact-terminus", None, "simulation.duration=10 ms", f"station.relay_45.held={remembered}".lower())
    player.toggle("outcome")
    pixels = screen.draw(player, 1280, 720).pixels()[60:140, :828]
    ringed = (np.abs(pixels - np.multiply(rgb(theme.AMISS), 255)).max(axis=2) < 12).sum() > 40
    assert ringed != remembered


def test_a_click_on_the_diagram_goes_there(watch, screen):
    player = watch(*BLOCK)

    def click(found):
        found.press(0.5)
        player.seek(player.time)
        screen.draw(player, 1280, 720)
        return player.view.target[0]

    screen.draw(player, 1280, 720)
    assert click(spot(screen, "go to block.S6")) == pytest.approx(650, abs=1)
    assert click(spot(screen, "go to Z")) == pytest.approx(player.frame.pose("Z").position[0], abs=3)
    assert "Cab of Z" in texts(screen)
    assert click(spot(screen, "section 5")) == pytest.approx(575, abs=1)
    x = spot(screen, "go to block.S7").rect.centre[0] - 11
    stretches = [each for each in screen.canvas.hotspots if each.name == "track line"]
    assert click(min(stretches, key=lambda each: abs(each.rect.centre[0] - x))) == pytest.approx(800, abs=13)
    spot(screen, "chart").press(0.5)
    screen.draw(player, 1280, 720)
    assert spot(screen, "chart time").rect.height > 200
    spot(screen, "chart time").press(0.5)
    assert player.time == pytest.approx(1.55)


def test_the_inset_shows_the_disc_rise_while_the_picture_stays_on_the_pedal(watch, screen):
    player = watch("pedal-box", None, "simulation.duration=2.4 s")
    player.playing, reds = False, []
    for time, state in ((2.0, "down"), (2.3, "up")):
        player.seek(time)
        pixels = screen.draw(player, 1280, 720).pixels().astype(int)
        assert player.camera_name == "box"
        assert {"3 disc", state, "300 m from the main view"} <= set(texts(screen))
        x, y, width, height = map(round, spot(screen, "inset").rect)
        patch = pixels[y + 40 : y + height, x : x + width]
        reds.append(((patch[..., 0] > 150) & (patch[..., 1] < 80)).sum())
    assert reds[0] < 20 < 100 < reds[1]


def test_the_knifes_label_points_at_its_blade_up_or_down(watch, screen):
    for case in ("danger", "clear"):
        player = watch("light-stop", case, "simulation.duration=0.1 s")
        player.choose_camera("knife")
        player.seek(0.0)
        player.toggle("labels")
        pixels = screen.draw(player, 1280, 720).pixels().astype(int)
        x, y = screen.overlay.spots["knife"][0]
        red, green, _ = pixels[round(y), round(x)]
        assert red > 2 * green, case


@pytest.mark.parametrize(("settings", "verdict"), [((), "PASSED"), (("pickup.height=110mm",), "FAILED")])
def test_a_case_ends_on_its_checks_ticked_or_crossed(watch, screen, settings, verdict):
    player = watch("metro-stop", "red", *settings)
    screen.draw(player, 1280, 720)
    assert verdict not in texts(screen)
    player.seek(player.end)
    screen.draw(player, 1280, 720)
    assert_legible(screen)
    words = texts(screen)
    assert verdict in words
    for check in player.recording.result.checks:
        (row,) = [n for n, text in enumerate(words) if text.partition(":")[0] == check.name]
        assert words[row - 1] == ("✓" if check.passed else "✗")


def test_a_failure_is_never_crowded_out_of_the_outcome(screen, opengl):
    from lineside.viewer.panels.outcome import draw_outcome
    from lineside.world.results.verdicts import CaseResult, Check

    checks = [*(Check(f"good {n}", "safety", True) for n in range(200)), Check("bad", "safety", False)]
    result = CaseResult("many", "", 1.0, 1.0, [], {}, checks, remarks=[], warnings=["it is doubtful"])
    screen.canvas.begin(1280, 720, 1.0)
    draw_outcome(screen.canvas, result, theme.Rect(0, 0, 440, 644))
    screen.canvas.hold()
    assert texts(screen)[:6] == ["FAILED", "200 of 201 checks hold, with 1 warning", "✗", "bad", "!", "it is doubtful"]
    assert_legible(screen)


def test_what_is_kept_between_frames_is_what_a_fresh_screen_draws(watch, screen):
    from lineside.viewer.screen import Screen

    player = watch(*BLOCK)
    player.playing = False
    (tripped,) = times(player.recording.result, "Y tripped")
    for time in (0.5, 0.5, tripped + 0.05, 2.0, tripped + 0.1):
        player.seek(time)
        kept = screen.draw(player, 1280, 720).pixels()
    fresh = Screen(interactive=True)
    assert (fresh.draw(player, 1280, 720).pixels() == kept).all()
    assert sorted(texts(fresh)) == sorted(texts(screen))


def test_the_chart_of_a_live_run_grows_with_it(screen):
    source = open_source("model-block-3", None, ["simulation.duration=2.5 s"], ())
    source.horizon = 1.2
    player = Player(source)
    source.reach(math.inf, 10.0)
    screen.draw(player, 1280, 720)
    assert "3.7 m up, 1.2 s across" in texts(screen)
    source.horizon = math.inf
    source.reach(math.inf, 10.0)
    player.tick(0.0)
    screen.draw(player, 1280, 720)
    assert "3.7 m up, 2.5 s across" in texts(screen)
    source.close()


def test_the_chart_names_signals_in_full_where_it_is_narrow(watch, screen):
    from lineside.viewer.panels.chart import Chart

    player = watch("metro-terminus", None, "simulation.duration=10 ms")
    screen.canvas.begin(1280, 720, 1.0)
    Chart().draw(screen.canvas, player, theme.Rect(0, 0, 200, 128))
    assert {"home signal", "starting signal"} <= set(texts(screen))


@pytest.mark.parametrize(("width", "endings"), [(480, ["km/h"] * 3), (230, [])])
def test_a_plots_readings_all_have_their_unit_or_it_stands_once_by_the_title(watch, screen, width, endings):
    from lineside.viewer.panels.scopes import draw_scope

    player = watch(*BLOCK)
    player.seek(3.05)
    scope = Scope("Speeds", {f"{train}.speed": train for train in "XYZ"}, whole_run=True)
    screen.canvas.begin(1280, 720, 1.0)
    draw_scope(screen.canvas, player.frame, scope, theme.Rect(0, 0, width, 128), (0.0, 3.1), 0)
    readings = [text.split() for text in texts(screen) if text[:2] in ("X ", "Y ", "Z ")]
    assert len(readings) == 3
    assert [words[2] for words in readings if len(words) > 2] == endings
    assert ("km/h" in texts(screen)) == (not endings)


def test_a_setting_that_was_worked_out_is_shown_in_its_own_unit(watch, screen):
    player = watch("contact-block", None, "simulation.duration=10 ms")
    player.select("block.sector_1.wire_9")
    screen.draw(player, 1280, 1400)
    assert "15.3 ohm" in texts(screen)


def test_trains_that_are_painted_and_named_alike_can_be_told_apart(watch, screen, tmp_path):
    names = [f"the_early_morning_express_to_the_{end}" for end in ("coast", "hills")]
    trains = {name: car(at=at) for name, at in zip(names, ("50 m", "150 m"), strict=True)}
    player = watch(str(write(tmp_path / "two.yaml", tracks=line(), trains=trains)), None, "simulation.duration=10 ms")
    screen.draw(player, 1280, 720)
    assert_legible(screen)
    assert len(set(railway_of(player.recording.scene).colours.values())) == 2
    in_diagram = [text for text, rect in screen.canvas.texts if 60 < rect.y < screen.picture.y]
    assert sorted(text[-5:] for text in in_diagram if "…" in text) == ["coast", "hills"]


def test_no_label_points_at_a_part_that_a_card_hides(watch, screen):
    player = watch("metro-stop", "red")
    screen.draw(player, 1280, 720)
    assert "12 stop reed" in [text for text, rect in screen.canvas.texts if screen.picture.overlap(rect)]
    card = theme.Rect(*screen.overlay.spots["pickup.reed_12"][0], 0, 0).inset(-3)
    screen.canvas.texts.clear()
    screen.overlay.draw([card], [card], labels=True, selected=None)
    assert "12 stop reed" not in texts(screen)
    assert "2 permanent magnet" in texts(screen)


def test_the_end_as_a_user_types_it_is_the_end_which_has_the_outcome():
    end = 2533 * 0.01
    assert _time("25.33 s", "--at", end) == end > 25.33
    assert _time("25.32 s", "--at", end) == 25.32
