from typing import Literal

import numpy as np

from lineside.devices.magnetic.reed import HOLDS, PULLS, WEAK, Reed, ReedSettings
from lineside.world.core.arrays import Array
from lineside.world.core.pose import AXES, Axis, vector
from lineside.world.core.units import Length, format_quantity
from lineside.world.results.appearance import Shape
from lineside.world.results.events import Measure
from lineside.world.schema.settings import setting

_POLE_COLOURS = {"north": "#d8443a", "south": "#3f6fd8"}


class PolarisedReceiverSettings(ReedSettings):
    """The settings of the `polarised-receiver` part."""

    axis: Axis = setting("upright", "The line along which it feels the field")
    pole: Literal["north", "south"] = setting(
        "south", "The pole that closes it from below; for another axis, from behind or from the right"
    )
    latching: bool = setting(False, "Stays closed until the other pole's field is as strong as its pull-in")
    held: bool = setting(False, "Starts closed, if it is latching")
    blades: Length | None = setting("0 mm", "Of any iron that gathers the field along its axis, as a reed's does", ge=0)

    def check(self) -> None:
        super().check()
        if self.held and not self.latching:
            raise self.refuse("held", "only a latching receiver can start closed", "Add 'latching: true'.")


class PolarisedReceiver(Reed[PolarisedReceiverSettings]):
    """A contact whose armature is itself magnetised, so that one pole closes it and the other does not. It is
    otherwise a reed. A field of any strength the other way leaves it open, and its trace `field` shows only its
    own pole's."""

    kind = "polarised-receiver"
    event_driven = True
    settings_model = PolarisedReceiverSettings
    measures = {**Reed.measures, "peak_field": Measure("T", "The strongest field of its own pole")}

    def build(self) -> None:
        super().build()
        self._sign = 1 if self.settings.pole == "north" else -1
        self.armature.pull(self.settings.held)

    def strength_in(self, band: int) -> int:
        band *= self._sign
        if self.settings.latching and abs(band) < PULLS:
            return HOLDS
        return max(band, WEAK)

    def felt(self, field: Array) -> Array:
        return np.maximum(self._sign * field, 0.0)

    def remarks(self) -> list[str]:
        remarks, other = super().remarks(), self._watch.peak
        if remarks and self._peak_field() < self._pull_in < other:
            return [f"{remarks[0]}; the other pole gave it {format_quantity(other, 'T', 3)}"]
        return remarks

    def warnings(self) -> list[str]:
        warnings = super().warnings()
        if self.settings.latching and "drop_out" in self.settings.model_fields_set:
            warnings.append("is latching, so its drop_out does nothing: it opens at the other pole's pull-in")
        return warnings

    def shapes(self) -> list[Shape]:
        """A reed, with a collar in the colour of its pole."""
        glass, *others = super().shapes()
        length = self.settings.glass
        size = vector([length * (0.16 if along else 0.2) for along in AXES[self.settings.axis]])
        at = vector([0.3 * length * along for along in AXES[self.settings.axis]])
        return [glass, *others, Shape(glass.form, size=size, at=at, colour=_POLE_COLOURS[self.settings.pole])]
