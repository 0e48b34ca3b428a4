"""Cells whose resistance falls in the light: the photoresistor and the selenium cell."""

import math
from collections.abc import Callable, Mapping
from typing import ClassVar

from lineside.devices.base.aims import Aimed, aim_setting
from lineside.devices.base.custom import Device, Setting

_STAIR = 0.03
"""The circuit is given its conductance in stairs of this share, and so to within half of one."""
_LIT, _DARK = 0.55, 0.45
"""Shares of its rated light."""
_BRIGHTEST = 1e4
"""In rated lights. Full sun is about a thirtieth of this."""
_DIRTY = 0.3
"""The share of the light that dirt lets through. This is assumed."""
_SHORT = 0.02
"""Ohms."""


class Photocell(Device):
    """Under E lux its conductance heads for G_dark + (G_lit − G_dark) × (E / rated_light)^gamma.

    It gets there by dG/dt = (target − G) / τ, where τ is `response` as light comes and `lag` as it goes.
    """

    mounted = "anywhere"
    terminals = ("a", "b")
    events = ("lit", "dark")
    state_events = (("dark", "lit"),)
    faults: ClassVar[Mapping[str, str]] = {
        "open": "It conducts nothing",
        "short": "Its terminals are bridged",
        "dirty": f"It gets only {_DIRTY:.0%} of the light",
    }
    measures: ClassVar[Mapping[str, tuple[str, str]]] = {
        "least_resistance": ("ohm", "The least that the light made it"),
        "greatest_resistance": ("ohm", "The most that the dark made it"),
        "peak_light": ("lx", "The most that fell on it"),
    }

    def build(self) -> None:
        values = self.values
        if values["lit_resistance"] >= values["dark_resistance"]:
            raise self.refuse("lit_resistance", "is not below dark_resistance", "Lower it, or raise dark_resistance.")
        self._dark, self._bright = 1 / values["dark_resistance"], 1 / values["lit_resistance"]
        self._resistor = self.add_resistor("a", "b", values["dark_resistance"])
        # This much light changes its dark conductance by a hundredth.
        faintest = values["rated_light"] * (0.01 * self._dark / (self._bright - self._dark)) ** (1 / values["gamma"])
        faintest = min(max(faintest, 1e-5 * values["rated_light"]), 1e-2 * values["rated_light"])
        self._light = self.watch_light(
            values["aim"], self._shine, view=values["view"], diameter=values["diameter"], faintest=faintest
        )
        self._light.set_room_light(values["room_light"])
        self._show = self.add_trace("lit", status=("dark", "lit"))
        self._show_resistance = self.add_trace("resistance", "ohm")
        self._conductance = self._target = self._least = self._most = self._dark
        self._lux = self._updated_at = 0.0
        self._clean = 1.0
        self._lit = self._broken = self._bridged = False
        self._cancel_stair: Callable[[], None] = lambda: None
        self.readings["peak_light"] = 0.0
        self.readings["least_resistance"] = lambda: 1 / max(self._most, self._present())
        self.readings["greatest_resistance"] = lambda: 1 / min(self._least, self._present())
        self.add_symbol("photocell", ("a", "b"), trace="lit")
        self.add_remarks(self._remarks)

    def _time_constant(self) -> float:
        return float(self.values["response" if self._target > self._conductance else "lag"])

    def _present(self) -> float:
        """Its conductance at this instant."""
        decay = math.exp((self._updated_at - self.now) / self._time_constant())
        return float(self._conductance * decay + self._target * (1 - decay))

    def _catch_up(self) -> None:
        self._conductance, self._updated_at = self._present(), self.now
        self._least, self._most = min(self._least, self._conductance), max(self._most, self._conductance)

    def _shine(self, lux: float) -> None:
        self._catch_up()
        self._lux = lux
        share = self._clean * lux / self.values["rated_light"]
        if share > _BRIGHTEST:
            self.warn(f"was given over {_BRIGHTEST:g} times its rated light, and is taken to have had just that")
            share = _BRIGHTEST
        self._target = self._dark + (self._bright - self._dark) * share ** self.values["gamma"]
        if not self.has_started():
            self._conductance = self._least = self._most = self._target
            self.readings["peak_light"] = 0.0
        self.readings["peak_light"] = max(self.readings["peak_light"], lux)
        self._climb(round(math.log(self._conductance / self._dark) / _STAIR))
        lit = share > (_DARK if self._lit else _LIT)
        if lit != self._lit:
            self._lit = lit
            self._show(lit)
            self.report("lit" if lit else "dark")

    def _climb(self, stair: int) -> None:
        """Gives the circuit this stair, and sets a timer for the next. On the last, it gives the target itself."""
        self._cancel_stair()
        way = 1 if self._target > self._conductance else -1
        edge = self._dark * math.exp((stair + way / 2) * _STAIR)
        if (self._target - edge) * way <= 0:
            self._conduct(self._target)
            return
        self._conduct(self._dark * math.exp(stair * _STAIR))
        left = max((self._target - self._conductance) / (self._target - edge), 1.0)

        def move_on() -> None:
            self._catch_up()
            self._climb(stair + way)

        self._cancel_stair = self.after(self._time_constant() * math.log(left), move_on)

    def _conduct(self, conductance: float) -> None:
        self._show_resistance(1 / conductance)
        if not self._broken:
            self._resistor.set(1 / conductance)

    def fail(self, mode: str) -> None:
        if mode == "dirty":
            self._clean = _DIRTY
            self._shine(self._lux)
        else:
            self._broken = True
            self._bridged |= mode == "short"
            self._resistor.set(_SHORT if self._bridged else math.inf)

    def steady_until(self, now: float) -> float:
        return math.inf

    def _remarks(self) -> list[str]:
        least, greatest = self.readings["least_resistance"](), self.readings["greatest_resistance"]()
        if greatest > 2 * least:
            return []
        about = f"{greatest / 1e6:.3g} Mohm" if greatest >= 0.9995e6 else f"{greatest / 1e3:.3g} kohm"
        return [f"saw little change in its light: it stayed near {about}"]


def _lag_settings(response: str, lag: str) -> dict[str, Setting]:
    return {
        "response": Setting(response, "Its time constant as light comes", at_least="1 us"),
        "lag": Setting(lag, "Its time constant as light goes", at_least="1 us"),
    }


class Photoresistor(Photocell):
    """A light-dependent resistor, mounted by the middle of its face. The room lights it equally from every way that it
    looks, and 256 rays find how much of that the cars, the rails and other parts hide. A `spotlight` lights it too. It
    is `lit` while it gets over about half its rated light. What a shaded surface reflects is left out."""

    kind = "photoresistor"
    settings = {
        "aim": aim_setting("up", "The way that its face looks"),
        "room_light": Setting("300 lx", "What the room gives it while nothing shades it", at_least="0 lx"),
        "rated_light": Setting("300 lx", "The light in which it has its lit resistance", above="0 lx"),
        "lit_resistance": Setting("2 kohm", "In its rated light", "published", at_least="0.1 ohm"),
        "dark_resistance": Setting("1 Mohm", "In the dark", "published", above="0 ohm"),
        "gamma": Setting("0.8", "Its conductance goes as this power of the light", at_least="0.3", at_most="1.5"),
        **_lag_settings("20 ms", "30 ms"),
        "diameter": Setting("4 mm", "Of its face", at_least="0.1 mm", at_most="1 m"),
        "view": Setting(
            "60 deg",
            "From its aim to the last light that it takes in; for 25 kohm under an H0 wagon",
            "fitted",
            at_least="0.1 deg",
            at_most="90 deg",
        ),
    }
    commands = {"dim": Setting("0 lx", "Sets the room's light on it; with no value, puts that out")}

    def build(self) -> None:
        super().build()
        face, width = Aimed(self.values["aim"]), self.values["diameter"]
        self.add_shape(face.rod, face.size(1.2 * width, 1.2 * width, width / 2), face.at(-width / 4), "#e4dcc8")
        glow = "lit", "#ff9a3c"
        self.add_shape(face.rod, face.size(width, width, width / 40), face.at(0.0), "#5a2c1c", glow=glow, solid=False)

    def obey(self, command: str, value: float) -> None:
        self._light.set_room_light(value)


class SeleniumCell(Photocell):
    """A selenium cell in a shielding tube, mounted by the middle of the tube's mouth. Any `spotlight` that it faces
    lights it, by that lamp's aim, spread and distance, and 32 rays find how much of the lens is hidden. It is `lit`
    while it gets over about half its rated light."""

    kind = "selenium-cell"
    settings = {
        "aim": aim_setting("right", "The way that its tube looks"),
        "room_light": Setting("0 lx", "Daylight that gets down the tube while nothing shades it", at_least="0 lx"),
        "rated_light": Setting("300 lx", "The light in which it has its lit resistance", above="0 lx"),
        "lit_resistance": Setting("1 Mohm", "In its rated light", "published", at_least="0.1 ohm"),
        "dark_resistance": Setting("15 Mohm", "In the dark", "published", above="0 ohm"),
        "gamma": Setting("1", "Its conductance goes as this power of the light", at_least="0.3", at_most="1.5"),
        **_lag_settings("2 ms", "10 ms"),
        "diameter": Setting("40 mm", "Of the tube's mouth", at_least="0.1 mm", at_most="1 m"),
        "view": Setting(
            "30 deg", "From its aim to the last light that the tube lets in", at_least="0.1 deg", at_most="90 deg"
        ),
    }

    def build(self) -> None:
        super().build()
        face, width = Aimed(self.values["aim"]), self.values["diameter"]
        self.add_shape(face.rod, face.size(1.5 * width, 1.5 * width, 3 * width), face.at(-1.5 * width), "#2e7bc4")
        glow = "lit", "#ffee55"
        self.add_shape(face.rod, face.size(width, width, width / 20), face.at(0.0), "#15161a", glow=glow, solid=False)
