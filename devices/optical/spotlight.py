import math

from lineside.devices.base.aims import Aimed, aim_setting
from lineside.devices.base.custom import Device, Setting

_LIGHT_LAW = 3.4
"""A filament's light goes as this power of its voltage."""
_MOST_VOLTAGE = 1.5
"""Of its rated voltage. A filament would not last beyond it."""
_LIT, _DARK = 0.55, 0.45
"""Shares of its rated light."""
_SHORT = 0.02
"""Ohms."""


class Spotlight(Device):
    """A filament lamp with a lens, which shines on any `selenium-cell` or `photoresistor`; mounted by the middle of its
    lens. It counts as lit from about half its rated light, which takes 84 % of its voltage. Its resistance is always
    the hot one, and its light follows its current at once."""

    kind = "spotlight"
    mounted = "anywhere"
    settings = {
        "aim": aim_setting("left", "The way that it shines"),
        "intensity": Setting("500 cd", "Along its aim, at its rated voltage", above="0 cd"),
        "spread": Setting("15 deg", "From its aim to where its light has halved", at_least="0.1 deg", at_most="90 deg"),
        "diameter": Setting("100 mm", "Of its lens", at_least="0.1 mm", at_most="2 m"),
        "voltage": Setting("24 V", "Rated", above="0 V"),
        "power": Setting("12 W", "Rated", above="0 W"),
    }
    terminals = ("a", "b")
    events = ("lit", "dark")
    state_events = (("dark", "lit"),)
    faults = {"open": "The filament is broken", "short": "Its terminals are bridged"}
    measures = {"output": ("", "Its light as the run ends, as a share of its rated light")}

    def build(self) -> None:
        values = self.values
        self._rated = values["power"] / values["voltage"]
        self._filament = self.add_resistor("a", "b", values["voltage"] / self._rated)
        self._filament.follow(self._rated, self._read_current)
        width = values["diameter"]
        self._shine = self.add_light(
            values["aim"], intensity=values["intensity"], spread=values["spread"], diameter=width
        )
        self._show = self.add_trace("lit", status=("dark", "lit"))
        self._lit = self._bridged = False
        self.readings["output"] = 0.0
        self.add_symbol("lamp", ("a", "b"), trace="lit")
        face, glow = Aimed(values["aim"]), ("lit", "#ffee55")
        self.add_shape(face.rod, face.size(1.25 * width, 1.25 * width, 1.5 * width), face.at(-0.75 * width), "#2b2d33")
        self.add_shape("ball", face.size(width, width, width / 3), face.at(0.0), "#55554d", glow=glow, solid=False)
        # The start of its beam, widening.
        widening = math.tan(min(values["spread"], math.pi / 4))
        for ring in range(4):
            across = width * (1 + widening * (2 * ring + 1))
            size, at = face.size(across, across, width), face.at((ring + 0.5) * width)
            self.add_shape(face.rod, size, at, "#6d727a", glow=glow, solid=False, opacity=0.3 - 0.06 * ring)

    def _read_current(self) -> None:
        share = 0.0 if self._bridged else self._filament.current() / self._rated
        if share > _MOST_VOLTAGE and self.has_started():
            self.warn(f"was given over {_MOST_VOLTAGE:g} times its voltage, which would burn it out")
        output = round(min(share, _MOST_VOLTAGE) ** _LIGHT_LAW, 6)
        self.readings["output"] = output
        self._shine(output)
        lit = output > (_DARK if self._lit else _LIT)
        if lit != self._lit:
            self._lit = lit
            self._show(lit)
            self.report("lit" if lit else "dark")

    def fail(self, mode: str) -> None:
        self._bridged |= mode == "short"
        self._filament.set(_SHORT if self._bridged else math.inf)

    def steady_until(self, now: float) -> float:
        return math.inf
