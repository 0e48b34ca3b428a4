import math
from functools import cache

import pytest

from helpers import require
from lineside import InputError
from lineside.cli.view import open_source
from lineside.viewer.playback.player import Player
from lineside.viewer.playback.source import PlaybackSource
from lineside.viewer.render import context


@cache
def _recording_of(scenario, case, settings):
    source = open_source(str(scenario), case, settings, ())
    while not source.finished:
        source.reach(math.inf, 1.0)
    source.close()
    return source.recording


@pytest.fixture
def watch():
    """Gives a player at a case's key moment."""

    def player_of(scenario, case=None, *settings):
        player = Player(PlaybackSource([_recording_of(scenario, case, settings)]))
        player.seek(player.director.key_moment)
        return player

    return player_of


@pytest.fixture(scope="session")
def opengl():
    try:
        return context.open_hidden()
    except InputError as error:
        require(False, str(error))


@pytest.fixture(scope="session")
def screen(opengl):
    from lineside.viewer.screen import Screen

    return Screen(interactive=True)


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path_factory):
    """Studies keep their journals there."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))
