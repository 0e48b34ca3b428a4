"""Prints the viewer's frames a second at 1280 by 720, panels on. Exits 1 if any view is under the target."""

import math
import sys
import time

from lineside.cli.view import open_source
from lineside.scenario.library import demos
from lineside.viewer.playback.camera import camera_names
from lineside.viewer.playback.player import Player
from lineside.viewer.render import context

TARGET, FRAMES = 20, 40


def main() -> int:
    context.open_hidden()
    from pyglet import gl

    from lineside.viewer.screen import Screen

    print(gl.gl_info.get_renderer())
    screen = Screen(interactive=True)
    slowest = math.inf
    for demo in sys.argv[1:] or demos():
        source = open_source(demo, None, (), ())
        while not source.finished:
            source.reach(math.inf, 1.0)
        player = Player(source)
        kilometres = sum(track.pieces[-1].end for track in source.recording.scene.tracks.values()) / 1000
        for name in camera_names(source.recording.scene):
            player.choose_camera(name)
            player.seek(player.director.key_moment)
            player.chosen_pace = 0.001 if player.camera.close_up else 1.0
            screen.draw(player, 1280, 720)
            began = time.perf_counter()
            for _ in range(FRAMES):
                player.tick(1 / 30)
                screen.draw(player, 1280, 720)
                gl.glFinish()
            rate = FRAMES / (time.perf_counter() - began)
            slowest = min(slowest, rate)
            print(f"{demo:16}{kilometres:5.1f} km  {name:15}{rate:6.1f} frames a second")
    return int(slowest < TARGET)


if __name__ == "__main__":
    sys.exit(main())
