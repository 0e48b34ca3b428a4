"""Browses the gallery, which holds a demo that has no picture and one that cannot be run."""

import tempfile
from pathlib import Path

from visitor import Visitor, grab, xdotool

from lineside.cli import gallery as catalogue
from lineside.scenario.library import demos

folder = tempfile.TemporaryDirectory()
extra = {name: Path(folder.name) / f"{name}.yaml" for name in ("new", "wrong")}
extra["new"].write_text("format: 1\nlike: metro-stop\ntitle: A new demo\n")
extra["wrong"].write_text("format: 1\ntitle: A wrong demo\ndevices: {x: {type: nonsense}}\n")
catalogue.demos = lambda: demos() | extra

visitor = Visitor()
host, gallery = visitor.host, visitor.host.gallery
assert host.viewer is None
assert set(gallery.tiles) == {*demos(), *extra}


def picture_in(name):
    tile = gallery.tiles[name]
    return visitor.shown()[int(tile.y) + 5 : int(tile.y) + 95, int(tile.x) + 5 : int(tile.right) - 5]


def wheel_to(name):
    while (tile := gallery.tiles[name]).bottom > 630:
        xdotool("click", 5)
        visitor.until(lambda tile=tile: gallery.tiles[name] != tile)
    return tile


# Pictures: those that ship, and one drawn on the spot.
visitor.until(lambda: set(gallery.pictures) == set(gallery.tiles))
assert picture_in("light-block").std(axis=(0, 1)).min() > 10
first = gallery.tiles["light-block"]
xdotool("mousemove", 600, 500, "mousedown", 1, "sleep", 0.05, "mousemove", 600, 400, "sleep", 0.05, "mouseup", 1)
visitor.until(lambda: gallery.tiles["light-block"].y == first.y - 100)
visitor.shown()
assert host.viewer is None, "a drag is no tap"
wheel_to("new")
assert picture_in("new").std(axis=(0, 1)).min() > 10

# While a demo loads, the window says so.
seen, flip = [], host.window.flip


def flip_and_look():
    flip()
    if host.viewer is None and host.playing == "metro-stop":
        seen.append(grab())


host.window.flip = flip_and_look
visitor.click(gallery.tiles["metro-stop"], lambda: host.viewer)
host.window.flip = flip
assert host.viewer.player.recording.scene.title.startswith("The Barcelona Metro")
assert seen[0][:250].std(axis=(0, 1)).max() == 0
assert (seen[0][300:420].min(axis=2) > 200).sum() > 500, "the title, in white"

# Escape closes a card first, and then the demo.
visitor.key("h", lambda: host.viewer.player.shown["help"])
visitor.key("Escape", lambda: not host.viewer.player.shown["help"])
visitor.shown()
visitor.key("Escape", lambda: host.viewer is None)
before = gallery.current
visitor.key("Right", lambda: gallery.current == before + 1)
visitor.key("Return", lambda: host.viewer)
assert host.playing == list(gallery.tiles)[before + 1]
visitor.click(visitor.button("‹ Demos"), lambda: host.viewer is None)

xdotool("mousemove", 640, 300)
visitor.click(wheel_to("wrong"), lambda: "nonsense" in gallery.notice)
visitor.key("q", lambda: host.closed)
print("all done")
