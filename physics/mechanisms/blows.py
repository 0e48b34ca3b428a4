"""Finds what comes within reach of a swinging body in each step, and lets it strike."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from lineside.physics.mechanisms.head import Head
from lineside.physics.mechanisms.solid_contact import SolidContact, follow_contacts
from lineside.physics.sensing.mount_paths import car_of
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.solids.frames import Fixed, Frame, Moved
from lineside.physics.solids.pieces import Pieces
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.sweeps import Path, close_pairs, relative
from lineside.world.core.pose import Vector, transform, untransform, vector
from lineside.world.results.appearance import ORIGIN, Movement

_LEGS_OF_A_BLOW = 100
_NEXT_STEP = 1e-12
"""As a sensor's gap: due again once anything has moved, without asking for short steps."""


class SwingFrame(Moved):
    """Axes that go with a swinging body, and know of any blow in the last step whichever sensor asks first."""

    def __init__(self, mount: Mount, movement: Movement, watch: "BlowWatch", sensors: Sensors) -> None:
        super().__init__(mount, movement, amount=watch.amount, sensors=sensors)
        self.movement = movement
        self.watch = watch

    def legs(self) -> int:
        legs = super().legs()
        jolted = self.watch.head.jolted_at >= self._sensors.step[0]
        return _LEGS_OF_A_BLOW if jolted else legs

    def gearing(self, middle: Vector, radius: float) -> float:
        """A blow can throw it far out and nearly back within one step."""
        return math.inf


@dataclass(eq=False)
class _Passer:
    """A solid that could strike, and the sensors' `travel` before which it cannot."""

    solid: Solid
    partner: "BlowWatch | None"
    due: float = 0.0

    @cached_property
    def frame(self) -> Frame:
        return self.partner._carrier if self.partner else self.solid.frame

    @cached_property
    def pieces(self) -> Pieces:
        return self.partner.head.envelope if self.partner else self.solid.pieces

    @cached_property
    def box(self) -> tuple[list[float], list[float]]:
        low, high = self.pieces.bounds
        room = math.dist(low.min(axis=0), high.max(axis=0)) if self.solid.frame.mechanism and not self.partner else 0.0
        return (low.min(axis=0) - room).tolist(), (high.max(axis=0) + room).tolist()


class BlowWatch:
    """A sensor that strikes a swing's head with whatever passes it."""

    def __init__(self, head: Head, mount: Mount, sensors: Sensors) -> None:
        self.head = head
        self._carrier: Frame = Fixed(mount.pose)
        """The part's own axes."""
        if car_of(mount):
            self._carrier = Moved(mount, head.movement, amount=lambda time: 0.0, sensors=sensors)
        self._sensors = sensors
        self._passers: list[_Passer] = []
        self._contacts: dict[tuple[int, int], SolidContact] = {}
        self._all_contacts: list[SolidContact] = []
        """Its own, and those of the swings that it is among."""
        self._due = 0.0
        self._in_reach = False
        self._sensed_until = 0.0

    def meet(self, own: Iterable[Solid], others: Iterable[Solid]) -> None:
        """Takes its own part's solids, and all that could strike it."""
        (self._solid,) = filter(_is_a_head, own)
        self.head.take_shape(self._solid)
        for solid in others:
            frame = solid.frame
            partner = frame.watch if isinstance(frame, SwingFrame) else None
            # Another swing is met by its head alone.
            if frame.car is not self._carrier.car and (partner is None or _is_a_head(solid)):
                self._passers.append(_Passer(solid, partner))

    def amount(self, time: float) -> float:
        """The swing's share of its stroke at a time in the last step."""
        sensors, swing = self._sensors, self.head.swing
        if sensors.step[1] > self._sensed_until and self._due <= sensors.travel:
            self(*sensors.step)
        return swing.angle(time) / swing.stroke

    @cached_property
    def _ball(self) -> tuple[Vector, float]:
        low, high = (corner[0] for corner in self.head.envelope.bounds)
        return vector((low + high) / 2), math.dist(low, high) / 2

    @cached_property
    def _half_sides(self) -> list[Vector]:
        x, y, z = vector(self.head.envelope.bounds[1][0] - self._ball[0])
        return [(x, 0.0, 0.0), (0.0, y, 0.0), (0.0, 0.0, z)]

    @property
    def _rank(self) -> tuple[bool, str]:
        """Of two swings, the higher keeps their contacts."""
        return self._carrier.car is not None, self._solid.name

    def __call__(self, start: float, end: float) -> float:
        travel = self._sensors.travel
        if end > self._sensed_until and self._due <= travel:
            group: list[BlowWatch] = []
            self._gather(group, start, end)
            contacts = [contact for watch in group for contact in watch._contacts.values()]
            for watch in group:
                watch._all_contacts = contacts
            follow_contacts(contacts, start, end)
        return 0.0 if self._in_reach else max(self._due - travel, _NEXT_STEP)

    def look_again(self, time: float) -> None:
        """Tries the rest of the last step again, from a time at which the swing's motion has been changed."""
        for contact in self._all_contacts:
            time = max([time, *(head.swing.settled_until for head, _ in contact.leverages)])
        for contact in self._all_contacts:
            contact.due = time
        follow_contacts(self._all_contacts, time, self._sensed_until)

    def _gather(self, group: list["BlowWatch"], start: float, end: float) -> None:
        """Finds the pieces that came within its envelope, and does the same for any swing among them."""
        group.append(self)
        self._sensed_until = end
        travel = self._sensors.travel
        began, ended = self._carrier.ends()
        middle = transform(*ended, self._ball[0])
        own_run = math.dist(began[0], ended[0])
        known, self._contacts = self._contacts, {}
        self._in_reach = False
        partners = []
        for passer in self._passers:
            if passer.due > travel:
                continue
            before, after = passer.frame.ends()
            x, y, z = untransform(*after, middle)
            (x0, y0, z0), (x1, y1, z1) = passer.box
            outside = math.hypot(max(x0 - x, x - x1, 0.0), max(y0 - y, y - y1, 0.0), max(z0 - z, z - z1, 0.0))
            gap = outside - self._ball[1]
            passer.due = travel + gap
            run = own_run + math.dist(before[0], after[0])
            if gap <= 1.5 * run and self._could_touch(passer) and self._follow(passer, known, start, end):
                self._in_reach = True
                passer.due = travel
                if passer.partner:
                    partners.append(passer.partner)
            elif gap <= 0 and passer.solid.frame.mechanism:
                self._in_reach = True
        self._due = min((passer.due for passer in self._passers), default=math.inf)
        for partner in partners:
            if partner._sensed_until < end:
                partner._gather(group, start, end)

    def _could_touch(self, passer: _Passer) -> bool:
        """Whether the box that its envelope swept, in a solid's axes, meets the box of one of that solid's pieces."""
        poses = [relative(*both) for both in zip(passer.frame.ends(), self._carrier.ends(), strict=True)]
        middles = [transform(*pose, self._ball[0]) for pose in poses]
        sides = [transform(ORIGIN, poses[1][1], side) for side in self._half_sides]
        turned = 2 * math.dist(poses[0][1], poses[1][1]) * self._ball[1]
        halves = [sum(map(abs, parts)) + turned for parts in zip(*sides, strict=True)]
        lowest = [min(ends) - half for *ends, half in zip(*middles, halves, strict=True)]
        highest = [max(ends) + half for *ends, half in zip(*middles, halves, strict=True)]
        low, high = passer.pieces.bounds
        return bool(((low <= highest) & (high >= lowest)).all(axis=1).any())

    def _follow(self, passer: _Passer, known: dict[tuple[int, int], SolidContact], start: float, end: float) -> bool:
        """Notes the path of each of a solid's pieces that could be touched. Returns whether there are any."""
        poses = [relative(*both) for both in zip(self._carrier.ends(), passer.frame.ends(), strict=True)]
        path = Path.through((start, end), poses)
        close = [vertices for _, vertices, _ in close_pairs(self.head.envelope, passer.pieces, path, 0.0)]
        partner = passer.partner
        if close and partner:
            if partner._rank > self._rank:
                return True
            close = partner.head.pieces
        for theirs in close:
            for ours in self.head.pieces:
                key = id(ours), id(theirs)
                contact = known.get(key) or SolidContact(
                    self.head,
                    solids=(self._solid, passer.solid),
                    pieces=(ours, theirs),
                    partner=partner.head if partner else None,
                )
                contact.path, contact.due = path, start
                self._contacts[key] = contact
        return bool(close)


def _is_a_head(solid: Solid) -> bool:
    frame = solid.frame
    return isinstance(frame, SwingFrame) and frame.movement == frame.watch.head.movement
