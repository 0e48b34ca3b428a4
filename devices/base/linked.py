"""The base of parts that a rod or wire can be hooked to."""

from typing import Any, ClassVar, Literal

from lineside.devices.base.part import Part, S
from lineside.physics.mechanisms.linkage import Mechanism
from lineside.physics.mechanisms.sliders import Attachment
from lineside.world.core.pose import Vector, vector


class LinkedPart(Part[S]):
    """A moving part that a rod or wire can be hooked to. Its `build` sets `attachment` and `attachment_point`."""

    kind = "pedal, latch, elastic-coupling or disc"
    mounted: ClassVar[Literal["anywhere", "track", "train"] | None] = "track"
    attachment: Attachment
    attachment_point: Vector
    """Where a rod or wire is drawn as hooked on, in the part's own axes."""

    @property
    def mechanism(self) -> Mechanism:
        """The sliders and ties that move with it. It exists from `after_wiring` on."""
        return self.site.linkage.mechanism(self.attachment.slider)

    def after_wiring(self) -> None:
        self.mechanism.trace(self.trace_position, self.attachment.slider, self.site.traces.recording)

    def trace_position(self) -> None:
        """Adds a point to the trace that moves its shapes."""
        raise NotImplementedError

    def wake_mechanism(self) -> None:
        """Sets its mechanism stepping again. Call it after changing a force, a stop or a tie."""
        self.site.linkage.wake(self.attachment.slider)

    def seen_by(self, other: Part[Any], point: Vector) -> Vector:
        """Converts a point from this part's axes to another part's."""
        ours, theirs = self.mount.pose, other.mount.pose
        return vector((ours.position + ours.rotation @ point - theirs.position) @ theirs.rotation)
