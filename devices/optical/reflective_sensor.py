import math

from lineside.devices.base.aims import Aimed, aim_setting
from lineside.devices.base.custom import Setting
from lineside.devices.base.powered_switch import PoweredSwitch, stage_settings

_OVERLAP, _SET_BACK, _GAIN = 3.1e-3, 5.2e-3, 91.7e-6
"""In m, m and m². Fitted to the TCRT5000's datasheet: strongest at 2.5 mm, and a fifth of that at 0.2 and 15 mm."""
_SPREAD, _WINDOW = math.radians(25), 3e-3
"""Of its rays: their greatest angle from its aim, and the diameter in m that they start from. Both are assumed."""
_REACH = 0.2
"""Metres. A white card there gives a four-hundredth of the peak."""
_DIRTY = 0.3
"""The share of its signal that dust leaves. This is assumed."""


class ReflectiveSensor(PoweredSwitch):
    """An infrared emitter and receiver side by side, such as the TCRT5000, with a comparator; mounted by the middle of
    its face. While it has a supply and enough light comes back, it joins out to minus. 64 rays find the distance, angle
    and colour of whatever is before it. Every surface is taken as matt, and reflects from 4 % if it is drawn black to
    90 % if white. Its change with distance is fitted to that datasheet. Sunlight and lamps do not affect it."""

    kind = "reflective-sensor"
    settings = {
        "aim": aim_setting("up", "The way that its face looks"),
        "full_signal": Setting("1 mA", "From a white card at the best distance", "published", above="0 A"),
        "threshold": Setting("0.15 mA", "The signal that turns it on", above="0 A"),
        "release": Setting(
            "80 %", "Of threshold: the signal below which it turns off", at_least="10 %", at_most="99 %"
        ),
        **stage_settings("3.3 V", "12 V", "assumed", load="470 ohm"),
    }
    faults = {
        **PoweredSwitch.faults,
        "emitter-out": "It sends no light",
        "dirty": f"Dust leaves it {_DIRTY:.0%} of its signal",
    }
    measures = {**PoweredSwitch.measures, "peak_signal": ("A", "The receiver's greatest current, given a supply")}

    def build(self) -> None:
        super().build()
        values = self.values
        threshold, release = values["threshold"], values["release"] * values["threshold"]
        if release < 2 * self._response(_REACH):
            raise self.refuse(
                "threshold",
                f"is so low that it would see further than the {_REACH * 1e3:g} mm that are modelled",
                "Raise it, or lower full_signal.",
            )
        self._reflection = self.watch_reflection(
            values["aim"],
            threshold,
            release,
            self.sense,
            response=self._response,
            reach=_REACH,
            spread=_SPREAD,
            diameter=_WINDOW,
            unit="A",
        )
        self._strength = 1.0
        self.readings["peak_signal"] = self._reflection.peak
        self.add_symbol("reflective", ("plus", "minus", "out"), trace="on")
        face = Aimed(values["aim"])
        self.add_box(face.size(0.0058, 0.0102, 0.007), face.at(-0.0035), "#1b1c20")
        lens = face.size(0.003, 0.003, 0.0002)
        self.add_shape(face.rod, lens, face.at(0.0, 0.0022), "#6fa8e8", solid=False)
        self.add_shape(face.rod, lens, face.at(0.0, -0.0022), "#4a3f55", glow=("on", "#ffd21f"), solid=False)
        # Its light, as far as it usefully goes.
        light = face.size(0.005, 0.005, 0.012)
        self.add_shape(face.rod, light, face.at(0.006), "#ff6a5a", glow=("on", "#ffd21f"), solid=False, opacity=0.25)

    def _response(self, distance: float) -> float:
        """Amperes from a white card at r metres: full_signal × gain × tanh(r / overlap) / (r + set_back)².

        Close to, the receiver sees little of the spot that the emitter lights. Further off, the light spreads.
        """
        share = _GAIN * math.tanh(distance / _OVERLAP) / (distance + _SET_BACK) ** 2
        return float(self.values["full_signal"] * share)

    def power_up(self) -> None:
        self._reflection.forget()

    def fail(self, mode: str) -> None:
        if mode in ("emitter-out", "dirty"):
            self._strength = min(self._strength, _DIRTY if mode == "dirty" else 0.0)
            self._reflection.set_strength(self._strength)
        else:
            super().fail(mode)

    def why_not(self) -> list[str]:
        peak, threshold = self._reflection.peak(), self.values["threshold"]
        if peak >= threshold:
            return ["had no supply while the signal was strong enough"]
        return [f"got back at most {peak * 1e3:.3g} mA, and turns on at {threshold * 1e3:.3g} mA"]
