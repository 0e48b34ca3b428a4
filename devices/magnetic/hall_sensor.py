import math

from lineside.devices.base.aims import Aimed, aim_setting
from lineside.devices.base.custom import Setting
from lineside.devices.base.powered_switch import PoweredSwitch, stage_settings

_USUAL_RELEASE = 0.5


class HallSensor(PoweredSwitch):
    """A Hall switch such as the A3144, mounted by its chip. While it has a supply and is on, it joins out to minus. It
    feels the field through its marked face, and counts it positive with a south pole before that face. A `one-pole`
    switch answers only to that pole, and an `either-pole` one to both. A `latching` one is turned on by a south pole
    and off by a north, and starts off. It has no delay. The kick of a coil that it switches off is not held
    against it."""

    kind = "hall-sensor"
    settings = {
        "response": Setting("one-pole", "What turns it on and off", choices=("one-pole", "either-pole", "latching")),
        "aim": aim_setting("up", "The way that its marked face looks"),
        "operate": Setting(
            "10 mT", "Turns it on; a specimen may need several times this", "published", at_least="0.1 mT"
        ),
        "release": Setting(
            f"{100 * _USUAL_RELEASE:g} %",
            "Of operate: the field below which it turns off. A latch needs all of operate, reversed",
            "published",
            at_least="2 %",
            at_most="99 %",
        ),
        **stage_settings("4.5 V", "24 V", "published", load="2.2 kohm"),
    }
    measures = {
        **PoweredSwitch.measures,
        "peak_field": ("T", "The strongest field of a pole that turns it on"),
    }

    def build(self) -> None:
        super().build()
        values = self.values
        operate, response = values["operate"], values["response"]
        release = -operate if response == "latching" else values["release"] * operate
        if response == "latching" and not math.isclose(values["release"], _USUAL_RELEASE):
            self.warn("is latching, so its release does nothing: it turns off at operate, reversed")
        self._either_pole = response == "either-pole"
        self._field = self.watch_field(values["aim"], operate, release, self.sense, either_sign=self._either_pole)
        self.readings["peak_field"] = self._peak
        self.add_symbol("hall", ("plus", "minus", "out"), trace="on")
        face = Aimed(values["aim"])
        self.add_shape("box", face.size(0.004, 0.003, 0.0015), face.at(0.0), "#24262b", glow=("on", "#ffd21f"))
        # The marking.
        self.add_shape("box", face.size(0.0026, 0.0012, 0.0001), face.at(0.00075), "#d7dbe0", solid=False)

    def _peak(self) -> float:
        north, south = self._field.extremes()
        return max(south, -north) if self._either_pole else south

    def power_up(self) -> None:
        self._field.forget()

    def why_not(self) -> list[str]:
        operate, north = self.values["operate"], -self._field.extremes()[0]
        if self._peak() >= operate:
            return ["had no supply while the field was strong enough"]
        if north >= operate:
            return [f"felt {north * 1e3:.3g} mT from a north pole, and turns on only for a south. Turn the magnet over"]
        return [f"felt at most {self._peak() * 1e3:.4g} mT, and turns on at {operate * 1e3:.4g} mT"]
