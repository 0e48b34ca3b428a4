"""Works out how many steps may be taken as one, without changing an answer."""

import math
from collections.abc import Iterable, Sequence

from lineside.devices.base.part import Actor
from lineside.physics.vehicle.guided_run import GuidedRun
from lineside.physics.vehicle.train import Train
from lineside.simulation.site import Site
from lineside.world.schema.scenario import Timing

_SENSING_STRIDE = 0.05
"""Seconds: the longest stride in which a sensor may have something to sense."""
_QUIET_STRIDE = 0.3
"""Seconds: the longest stride of a train that is moving."""
_BRAKING_STRIDE = 1.5
"""Seconds: the same under a steady emergency brake, whose constant force any length of step follows exactly."""
_LONGEST_SWEEP = 1.0
"""Metres, at full size, that a train may run past a sensor in one stride."""
_TOO_FAST_TO_STOP = 1.0
"""Metres a second. No brake takes off so much in a sensing stride, which would need 2 g."""
_STEPS_BETWEEN_TRIES = 20


def _longest_stride(train: Train) -> float:
    longest = _QUIET_STRIDE
    if train.kinematic_run and train.braking_steadily and train.speed:
        longest = max(longest, min(_BRAKING_STRIDE, train.kinematic_run.time_in_hand(train.speed)))
    return min(longest, train.least_time_to_stop)


class Strides:
    """A stride ends before the next timer, and before any circuit or actor has said that it may change."""

    def __init__(self, site: Site, actors: Iterable[Actor], timing: Timing) -> None:
        self._site = site
        self._timing = timing
        self._trains = list(site.trains.values())
        self._asked: Sequence[Actor] = [actor for actor in actors if not actor.event_driven]
        endings = [ending for ending in timing.until if ending.when]
        stops = {f"{name} stopped" for name in site.trains}
        self._notice = min((ending.after for ending in endings), default=math.inf)
        """The least time from an event to the end of the case."""
        self._notice_at_speed = min((end.after for end in endings if end.when[-1] not in stops), default=math.inf)
        """The same, while no train can be about to stop."""
        # No sensor has said how long it can wait until it has been called once.
        self._next_try = timing.step / 2

    def at_rest(self, now: float, until: float) -> int:
        """Returns the steps to take as one while every train is asleep, going no further than `until`."""
        if now < self._next_try:
            return 1
        # Asking costs more than a step in which nothing moves.
        self._next_try = now + _STEPS_BETWEEN_TRIES * self._timing.step
        if any(train.about_to_wake for train in self._trains):
            return 1
        return self._steps_within(now, until - now)

    def in_motion(self, now: float, sensed: bool, until: float) -> int:
        """Returns the steps to take as one while no train needs Bullet. `sensed` says that a sensor is in range."""
        if any(train.in_engine or train.about_to_wake for train in self._trains):
            return 1
        moving = [train for train in self._trains if not train.asleep]
        if guided := [train.guided_run for train in moving if train.guided_run]:
            return self._while_guided(now, guided, until)
        fastest = max(abs(train.speed) for train in moving)
        # Sensors allow for two trains that close on each other. One alone takes twice as long.
        unsensed = 0.0 if sensed else self._site.sensors.quiet_for(fastest) * (2 if len(moving) == 1 else 1)
        at_speed = all(abs(train.speed) > _TOO_FAST_TO_STOP for train in moving)
        notice = self._notice_at_speed if at_speed else self._notice
        sensing = min(_SENSING_STRIDE, _LONGEST_SWEEP / self._site.network.scale / fastest, notice)
        longest = min(max(unsensed, sensing), until - now, *[_longest_stride(train) for train in moving])
        steps = self._steps_within(now, longest)
        if steps > 1 and steps * self._timing.step > 2 * _SENSING_STRIDE:
            # No sensor is due, and each driver has said that it has nothing to decide.
            self._site.clock.skip_polls(now + steps * self._timing.step)
        return steps

    def _while_guided(self, now: float, runs: Sequence[GuidedRun], until: float) -> int:
        # A motor's pull changes at once with its circuit, but its speed takes a step to show that.
        if now - self._site.clock.last_event_time <= self._timing.step:
            return 1
        longest = min(_QUIET_STRIDE, self._notice, until - now, *(run.cruise_time() for run in runs))
        return self._steps_within(now, longest) if longest else 1

    def _steps_within(self, now: float, longest: float) -> int:
        site, step = self._site, self._timing.step
        # The case's last step, and one that holds a timer, are taken singly.
        end = min(self._timing.duration - 1.5 * step, site.clock.next_event_time() - step / 100, now + longest)
        if end < now + 1.5 * step:
            return 1
        end = min(end, site.circuit.steady_until(now), *(actor.steady_until(now) for actor in self._asked))
        return max(int((end - now) / step + 1e-6), 1)
