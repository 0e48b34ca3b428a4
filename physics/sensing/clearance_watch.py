"""The sensor that keeps a train's clearance from one cluster, and sleeps while the two are far apart."""

import math
from collections.abc import Sequence

from lineside.physics.sensing.clearance import HORIZON, NEXT_STEP
from lineside.physics.sensing.encounter import MECHANISM_REACH, OUTRUN, Encounter, Parties
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.solids.clusters import Cluster


class ClearanceWatch:
    """A sensor for the clusters that one train has `carried`, and an `other`: by the track, or on another train."""

    def __init__(self, parties: Parties, carried: Sequence[Cluster], other: Cluster, sensors: Sensors) -> None:
        self._parties = parties
        self._carried, self._other = carried, other
        self._sensors = sensors
        self._encounters: list[Encounter] = []
        """Made when the two first come near, since most things by a long line are never met."""
        self._mechanisms = [cluster.frame for cluster in (*carried, other) if cluster.frame.mechanism]
        self._settings: list[float] = []
        self._due = 0.0
        """The odometer's reading before which only a mechanism or a derailment can matter."""
        self._at_rest: tuple[float, float] | None = None
        """The odometer's reading and the gap, if everything was at rest when it last looked."""

    def __call__(self, start: float, end: float) -> float:
        train, carrier = self._parties.train, self._parties.carrier
        odometer = self._parties.odometer
        derailed = train.derailed or bool(carrier and carrier.derailed)
        undisturbed = not (derailed or self._stirred())
        if undisturbed and odometer < self._due:
            return OUTRUN * (self._due - odometer)
        at_rest = undisturbed and train.asleep and (carrier is None or carrier.asleep)
        if at_rest and self._at_rest and self._at_rest[0] == odometer:
            return self._at_rest[1]
        far = self._beyond_horizon()
        if far > train.cars[0].run + (carrier.cars[0].run if carrier else 0.0):
            self._sensors.alarms.pop(self, None)
            gap = far
        else:
            gap = self._sense(start, end, far, all_due=derailed)
        self._due = odometer + (gap - NEXT_STEP) / OUTRUN
        self._at_rest = (odometer, gap) if at_rest else None
        return gap

    def _beyond_horizon(self) -> float:
        """A distance, in m, by which the other cluster is too far from the train to be measured."""
        train = self._parties.train
        middle, radius = self._other.sphere()
        return math.dist(train.cars[0].position, middle) - radius - train.length - HORIZON / self._parties.scale

    def _sense(self, start: float, end: float, far: float, all_due: bool) -> float:
        parties = self._parties
        odometer = parties.odometer
        if not self._encounters:
            self._encounters = [Encounter(cluster, self._other, parties) for cluster in self._carried]
        nearest = self._follow_mechanisms(far) if self._mechanisms else math.inf
        for encounter in self._encounters:
            if encounter.due <= odometer or all_due:
                gap = encounter.sense(start, end)
                encounter.due = odometer + (gap - NEXT_STEP) / OUTRUN
            else:
                gap = OUTRUN * (encounter.due - odometer)
            if gap < nearest:
                nearest = gap
        return nearest

    def _follow_mechanisms(self, far: float) -> float:
        """Has them watched in every step while the train is near. Returns the furthest that it may sleep, in m."""
        scale = self._parties.scale
        self._sensors.alarms[self] = self._stirred
        before, self._settings = self._settings, [frame.note_setting() for frame in self._mechanisms]
        if not before or before == self._settings:
            # It must wake to find that the train has gone.
            return 2 * HORIZON / scale
        for encounter in self._encounters:
            encounter.stir()
        # A mechanism that is moving gets short steps for as long as a car could be beside it.
        return max(far + (HORIZON - MECHANISM_REACH) / scale, NEXT_STEP)

    def _stirred(self) -> bool:
        """Whether a mechanism has moved since it last looked."""
        for frame, setting in zip(self._mechanisms, self._settings, strict=False):  # noqa: SIM110
            if frame.setting() != setting:
                return True
        return False

    def catch_up(self) -> None:
        """Notes where everything stands after the last step, which it may have slept through."""
        for encounter in self._encounters:
            encounter.catch_up(*self._sensors.step)
