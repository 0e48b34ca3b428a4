"""Driving from the keyboard. What a driver has been told is read from the run, so it holds after a step back."""

import re

from lineside.viewer.playback.player import Player

_NOTCH = 10.0
"""Kilometres an hour for one press of an arrow, at full size."""
_A_STEP = 0.02
"""Seconds. A command is given at the end of the step that is on screen."""


def _orders(player: Player) -> list[str]:
    """What the user has told this train's driver so far, the latest first."""
    prefix = f"{player.train} "
    given = [command for time, command in player.source.commands if time <= player.time + _A_STEP]
    return [command.removeprefix(prefix).strip() for command in reversed(given) if command.startswith(prefix)]


def _driver_has_vented(player: Player) -> bool:
    return next((order for order in _orders(player) if order in ("emergency", "release")), None) == "emergency"


def _is_tripped(player: Player) -> bool:
    events = (e for e in player.recording.result.events if e.source == player.train and e.t <= player.time)
    return [e.kind for e in events if e.kind in ("tripped", "released")][-1:] == ["tripped"]


def _wanted_speed(player: Player) -> float:
    """In km/h: the speed last asked for by an arrow, or else the present one."""
    latest = next(iter(_orders(player)), "")
    if asked := re.fullmatch(r"drive (\d+(?:\.\d+)?) km/h", latest):
        return float(asked[1])
    return 3.6 * player.frame.value(f"{player.train}.speed")


def tell_driver(player: Player, command: str) -> None:
    if player.train:
        player.enter(f"{player.train} {command}")


def change_speed(player: Player, way: int) -> None:
    """Asks for a notch more (1) or less (-1). More also releases the driver's own emergency brake."""
    if player.source.live and _is_tripped(player):
        player.say(f"The brake of {player.train} has been tripped. It cannot be driven until that is reset.")
        return
    if _driver_has_vented(player):
        if way < 0:
            player.say("The emergency brake is on. E releases it, and so does ↑.")
            return
        tell_driver(player, "release")
    notch = _NOTCH / player.recording.scene.scale
    speed = max(round(_wanted_speed(player) / notch) + way, 0) * notch
    tell_driver(player, f"drive {speed:.3g} km/h")


def toggle_emergency(player: Player) -> None:
    tell_driver(player, "release" if _driver_has_vented(player) else "emergency")
