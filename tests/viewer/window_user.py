"""Works the real window with xdotool, as a user would. test_window.py runs this on a display of its own."""

import subprocess

import numpy as np
from visitor import Visitor, xdotool

visitor = Visitor("metro-stop")
until, key, shown = visitor.until, visitor.key, visitor.shown
viewer = visitor.host.viewer
player = viewer.player


def point_at(name):
    x, y = next(spot for spot in viewer.screen.canvas.hotspots if spot.name == name).rect.centre
    xdotool("mousemove", round(x), round(y))


def click(name, condition):
    point_at(name)
    xdotool("click", 1)
    until(condition)


def drag(button, start, end, condition):
    xdotool(
        "mousemove", *start, "mousedown", button, "sleep", 0.05, "mousemove", *end, "sleep", 0.05, "mouseup", button
    )
    until(condition)


def kinds():
    return [event.kind for event in player.recording.result.events if event.t <= player.time]


def lit_wire_at(pixels, symbol):
    rect = next(spot for spot in viewer.screen.canvas.hotspots if spot.name == symbol).rect.inset(8)
    patch = pixels[int(rect.y) : int(rect.bottom), int(rect.x) : int(rect.right)]
    return (np.abs(patch - (255, 216, 61)).max(axis=2) < 12).sum() > 20


until(lambda: player.source.finished)

# Time.
key("space", lambda: not player.playing)
assert not lit_wire_at(shown(), "pickup.coil_14")
for _ in range(3):
    before = player.time
    key("period", lambda before=before: player.time > before)
assert kinds()[-2:] == ["picked-up", "lit"]
assert lit_wire_at(shown(), "pickup.coil_14")
before = player.time
key("Right", lambda: player.time > before)
assert player.time - before < 0.001
key("minus", lambda: player.chosen_pace == 0.002 or player.chosen_pace == 0.001)
drag(1, (1000, 701), (1275, 701), lambda: player.at_end)
key("Home", lambda: player.time == 0)
key("a", lambda: player.chosen_pace is None)

# Cameras and selection.
player.seek(player.director.key_moment)
picture, view = shown(), player.view
x, y = viewer.screen.overlay.spots["pickup.reed_12"][0]
xdotool("mousemove", round(x), round(y), "click", 1)
until(lambda: player.selected == "pickup.reed_12")
assert "-7.69 mT" in [text for text, _ in viewer.screen.canvas.texts]
key("Escape", lambda: player.selected is None)
drag(1, (300, 400), (400, 400), lambda: player.view.bearing < view.bearing - 0.3)
assert np.abs(shown() - picture)[200:480, 200:600].mean() > 5
drag(3, (300, 400), (300, 450), lambda: player.view.target[2] > view.target[2] + 0.01)
xdotool("click", 5)
until(lambda: player.view.distance > view.distance)
key("c", lambda: player.chosen_camera == "above")
key("h", lambda: player.shown["help"])
assert shown()[200:500, 360:920].mean() < 60
key("Escape", lambda: not player.shown["help"])

# Sheets, and another alphabet.
player.seek(0)
pairs = [viewer.screen.shown_sheets(player)]
for _ in range(3):
    key("Tab", lambda: viewer.screen.shown_sheets(player) != pairs[-1])
    pairs.append(viewer.screen.shown_sheets(player))
assert pairs == [["pickup", other] for other in ("feed", "cab", "signal", "feed")]
key("l", lambda: not player.shown["labels"])
for layout, letter in (("ru", "Cyrillic_de"), ("gr", "Greek_lambda")):
    subprocess.run(["setxkbmap", layout], check=True)
    before = player.shown["labels"]
    key(letter, lambda before=before: player.shown["labels"] != before)
subprocess.run(["setxkbmap", "us"], check=True)
key("l", lambda: player.shown["labels"])
player.seek(player.director.key_moment)

# Cases, settings, faults, buttons and driving.
click("pickup.height +", lambda: player.recording.scene.settings["pickup"]["height"] == "40 mm")
assert player.recording.result.measures["pickup.reed_12.span"] < 0.135
key("2", lambda: player.recording.result.name == "green")
key("Return", lambda: player.entry == "")
xdotool("type", "plate.coil:open")
until(lambda: player.entry == "plate.coil:open")
key("Return", lambda: "failed" in kinds(), 0.05)
player.chosen_pace = 20
until(lambda: "stopped" in kinds(), 0.1)
click("Reset 27", lambda: "cab.reset_27 press" in player.source.changes)
until(lambda: "started" in kinds(), 0.01)
key("b", lambda: kinds().count("stopped") == 2, 0.01)
key("Up", lambda: abs(player.frame.value("train.speed") - 10 / 3.6) < 0.01, 0.05)
key("r", lambda: not player.source.changes)

xdotool("search", "--name", "Lineside: The Barcelona", "windowsize", 800, 600)
until(lambda: viewer.screen.target.size == (800, 600))
assert shown()[100:300, 200:400].std() > 8
key("q", lambda: visitor.host.closed)
print("all done")
