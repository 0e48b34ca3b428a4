"""Watches a kiosk, takes it over and leaves it alone again."""

import gc
import os
from itertools import cycle
from pathlib import Path

from pyglet import gl
from visitor import Visitor, xdotool

from lineside.cli.gallery import catalogue
from lineside.simulation.loop import Simulation
from lineside.viewer.playback import player as playing

playing._HEAD_START = 0.1

visitor = Visitor("metro-stop", kiosk=True, idle="3 s")
host, kiosk = visitor.host, visitor.host.kiosk
demos = {demo.name: demo for demo in catalogue()}
order = list(demos)[list(demos).index("metro-stop") :]


def invites():
    visitor.shown()
    return any("take over" in text for text, _ in host.viewer.screen.canvas.texts)


def wait(seconds):
    for _ in range(seconds):
        host.draw_frame(1.0)


def megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def held():
    """Python's objects, the simulations among them, and the buffers and textures on the graphics card."""
    gc.collect()
    objects = gc.get_objects()
    # Some drivers never use a name twice, so the search goes beyond the next one.
    following = gl.GLuint()
    gl.glGenBuffers(1, following)
    on_card = sum(gl.glIsBuffer(name) + gl.glIsTexture(name) for name in range(1, following.value + 5000))
    return len(objects), sum(type(each) is Simulation for each in objects), on_card


assert host.window.fullscreen
assert host.window.get_size() == (1280, 720)
assert visitor.shown()[100:400, 200:700].std() > 8
assert invites()

# A visitor takes over, so the demo stays although it has ended. Left alone, it plays on and gives way to the next.
player = host.viewer.player
xdotool("mousemove", 300, 300, "mousemove", 320, 310)
visitor.until(lambda: kiosk.visited and player.source.finished)
assert not invites()
visitor.key("space", lambda: not player.playing)
visitor.key("q", lambda: "Ctrl+Q" in player.notice)
player.seek(player.end)
for _ in range(6):
    wait(2)
    visitor.key("l", lambda: kiosk.alone_for == 0)
assert host.playing == "metro-stop"
wait(3)
assert invites()
assert player.playing
wait(7)
assert host.playing == "metro-stop"
wait(2)
assert host.playing == order[1]

# What a visitor has changed is not left for the next, and nor is the gallery.
visitor.key("b", lambda: host.viewer.player.source.changes)
wait(4)
assert (host.playing, host.viewer.player.source.changes) == (order[2], [])
visitor.click(visitor.button("‹ Demos"), lambda: host.viewer is None)
wait(4)
assert host.playing == order[3]

# Twenty changes of demo, after one lap in which whatever is loaded once has been.
lap = [(demos[name], demos[name].cases[0]) for name in ("metro-stop", "model-reed", "pedal-box", "light-stop")]
player = None
kiosk.turns = cycle(lap)
sizes, counts = [], []
for _ in range(6):
    for demo, _ in lap:
        host.next_turn()
        assert host.playing == demo.name
    sizes.append(round(megabytes(), 1))
    counts.append(held())
print("MB:", sizes, "held:", counts)
assert {count[1:] for count in counts} == {(1, counts[0][2])}, counts
assert counts[-1][0] < 1.02 * counts[0][0], counts
# The allocator's and the driver's pools grow in steps of about 9 MB, whenever the machine's load has them do so.
assert min(sizes[-2:]) - sizes[0] < 40, sizes

visitor.key("ctrl+q", lambda: host.closed)
print("all done")
