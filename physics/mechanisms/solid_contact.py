"""A contact between a swinging body and something else, and the steps in which it is followed.

It is a spring and a damper between two convex pieces of the solids that are drawn. Its force turns the body in Bullet,
in steps of a few microseconds during a blow. A train is too heavy to feel it, and keeps to the path that it swept.
"""

import math
from collections.abc import Sequence

import numpy as np

from lineside.physics.mechanisms.head import Head
from lineside.physics.solids.convex import separation
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.sweeps import Path
from lineside.world.core.arrays import Array

_DAMPING_RATIO = 0.25
"""Of a contact, assumed. Two bodies part at 0.51 of the speed at which they met."""
_STEP_OF_A_BLOW = 0.03
"""Times √(mass / stiffness)."""
_GLANCING = 0.05
"""Solids that close at less than this share of their passing speed are sliding, and need no such short steps."""
_SLIDE = 0.02
"""The furthest that they slide in a step, as a share of the arm's length."""
_NEAR = 1e-5
"""Likewise, the gap at which they are taken to have arrived."""
_TORN = 0.25
"""Likewise, how deep a solid goes into a broken body that cannot give way, before it is let through."""


class SolidContact:
    """A piece of a swing's head and a piece of something else, which moves along `path` in the swing's axes.

    `partner` is the other's head, if that swings too.
    """

    path: Path

    def __init__(
        self, head: Head, solids: tuple[Solid, Solid], pieces: tuple[Array, Array], partner: Head | None
    ) -> None:
        self.head = head
        self.partner = partner
        self._own, self._other = solids
        self.due = 0.0
        """They cannot touch before this time, unless a swing's motion changes."""
        self.depth = -math.inf
        """Negative for a gap."""
        self.passing = np.zeros(3)
        """The other carrier's velocity."""
        self.leverages: list[tuple[Head, float]] = []
        """For each swing, how fast its turning closes the gap, in m a radian."""
        self.let_through = False
        self._ours, self._theirs = pieces
        self._normal: Array | None = None
        self._slowing = 0.0
        """How fast the closing speed changed in the last step, in m/s²."""

    @property
    def approach(self) -> float:
        """How fast the carriers close the gap, in m/s."""
        assert self._normal is not None
        return -float(self.passing @ self._normal)

    def _carried(self, time: float) -> tuple[Array, Array]:
        """The other carrier's position and rotation."""
        times, positions, rotations = self.path.times, self.path.positions, self.path.rotations
        share = (time - times[0]) / (times[1] - times[0])
        position = positions[0] + share * (positions[1] - positions[0])
        return position, rotations[0] + share * (rotations[1] - rotations[0])

    def _placed(self, time: float) -> tuple[Array, Array]:
        """The vertices of both pieces."""
        position, rotation = self._carried(time)
        theirs = self.partner.turned(self._theirs, self.partner.swing.angle(time)) if self.partner else self._theirs
        return self.head.turned(self._ours, self.head.swing.angle(time)), theirs @ rotation.T + position

    def measure(self, time: float) -> None:
        """Finds the depth, and the direction of the push, at a time."""
        head, partner, path = self.head, self.partner, self.path
        point = self._fit(*self._placed(time))
        normal = self._normal
        if normal is None:
            head.tangled.add(self._other.name)
            self.let_through = True
            return
        position, rotation = self._carried(time)
        own_point = (point - position) @ rotation
        start, end = path.ends(own_point[None])
        self.passing = (end - start) / (path.times[1] - path.times[0])
        self.leverages = [(head, head.leverage(point, normal, time))]
        if partner:
            self.leverages.append((partner, partner.leverage(own_point, -normal @ rotation, time)))

    def _fit(self, ours: Array, theirs: Array) -> Array:
        """Sets the depth and the normal, and returns the point of contact.

        Pieces that overlap are drawn apart along the last normal first. The shortest way out would be wrong: a thin
        blade that is struck end on would pop out sideways.
        """
        apart = separation(ours, theirs)
        normal = self._normal
        gone_through = self.depth > 0 and normal is not None and apart.direction @ normal < -0.5
        if apart.distance and not gone_through:
            self.depth, self._normal = -apart.distance, apart.direction
            return apart.point
        if normal is None:
            return apart.point
        self.depth = _overlap(ours, theirs, normal)
        drawn = separation(ours, theirs + (1.5 * abs(self.depth) + _NEAR * self.head.radius) * normal)
        if drawn.distance and (depth := _overlap(ours, theirs, drawn.direction)) < self.depth:
            self.depth, self._normal = depth, drawn.direction
        return drawn.point

    def free_until(self, time: float, end: float) -> float:
        """The earliest that they could touch, if the swings move as planned: a plane lies between them until then."""
        assert self._normal is not None
        for head, _ in self.leverages:
            # Over so short an arc, every point moves as good as straight.
            end = head.swing.time_to_turn(_SLIDE, time, end)
        near = _NEAR * self.head.radius
        while (depth := _overlap(*self._placed(end), self._normal)) > 2 * near:
            end = time + (end - time) * min((near - self.depth) / (depth - self.depth), 0.9)
        return end

    def push(self, longest: float) -> float:
        """Steps its swings under its force, and returns the step. The force is the one at the step's end, F in

        F = k (depth + closing × step) + c × closing, where closing = free closing − F × step × Σ leverage² / inertia.
        """
        heads = [head for head, _ in self.leverages]
        stiffness = min(head.strength.hardness for head in heads)
        mobility = sum(arm**2 / head.swing.pendulum.inertia for head, arm in self.leverages if head.can_give_way(arm))
        # A body that cannot give way has no mass of its own to go by.
        mass = 1 / max(mobility, 0.1 * min(1 / head.swing.pendulum.mass_at_tip for head in heads))
        closing = self.approach + sum(arm * head.swing.latest.speed for head, arm in self.leverages)
        sliding = float(np.linalg.norm(self.passing))
        fastest = max(sliding, *(abs(head.swing.latest.speed) * head.radius for head in heads), 1e-9)
        step = min(longest, _SLIDE * self.head.radius / fastest)
        blow = math.sqrt(mass / stiffness)
        # At the height of a blow it is neither closing nor opening, but that is changing fast.
        sharp = max(abs(closing), self._slowing * blow) > _GLANCING * max(fastest, self.head.radius)
        if sharp:
            step = min(step, _STEP_OF_A_BLOW * blow)
        step = min(step, *(head.swing.longest_step() for head in heads))

        stuck = not mobility or self.depth > _TORN * self.head.radius
        torn = stuck and any(head.broken for head in heads)
        states = [head.swing.after(step) for head in heads]
        free_closing = self.approach
        for (head, arm), state in zip(self.leverages, states, strict=True):
            free_closing += arm * (state.angle - head.swing.latest.angle) / step
        resistance = stiffness * step + 2 * _DAMPING_RATIO * math.sqrt(stiffness * mass)
        force = max((stiffness * self.depth + resistance * free_closing) / (1 + resistance * step * mobility), 0.0)
        if force:
            states = [head.swing.after(step, torque=-force * arm) for head, arm in self.leverages]
        changes = (
            arm * (state.speed - head.swing.latest.speed)
            for (head, arm), state in zip(self.leverages, states, strict=True)
        )
        self._slowing = abs(sum(changes)) / step
        for head, state, other in zip(heads, states, (self._other, self._own), strict=False):
            head.swing.reach(state)
            head.note_force(other, force, step, sharp)
        self.let_through = torn and force > 0
        return step

    def begin(self, time: float) -> None:
        """Tells its heads that a blow has begun."""
        closing = self.approach + sum(arm * head.swing.state(time).speed for head, arm in self.leverages)
        self.head.note_blow(self._other, time, closing)
        if self.partner:
            self.partner.note_blow(self._own, time, closing)


def _overlap(ours: Array, theirs: Array, direction: Array) -> float:
    """How far the first points reach past the second in a direction, in m."""
    return float((ours @ direction).max() - (theirs @ direction).min())


def follow_contacts(every_contact: Sequence[SolidContact], time: float, end: float) -> None:
    """Takes contacts and their swings from one time to another. The deepest contact bears the whole force."""
    while end - time > 1e-12 and (contacts := [contact for contact in every_contact if not contact.let_through]):
        touching = []
        for contact in contacts:
            if contact.due > time:
                continue
            apart = contact.depth <= 0
            contact.measure(time)
            if contact.let_through:
                continue
            if contact.depth > 0:
                touching.append(contact)
                if apart:
                    contact.begin(time)
            else:
                contact.due = contact.free_until(time, end)
        if not touching:
            for contact in every_contact:
                for head, _ in contact.leverages:
                    head.note_parting(time)
            time = min((contact.due for contact in contacts if not contact.let_through), default=end)
            continue
        deepest = max(touching, key=lambda contact: contact.depth)
        swings = [head.swing for head, _ in deepest.leverages]
        for swing in swings:
            swing.interrupt(time)
        time += deepest.push(end - time)
        for swing in swings:
            swing.settled_until = time
        if deepest.let_through:
            for head, _ in deepest.leverages:
                head.note_parting(time)
        for contact in contacts:
            contact.due = time
