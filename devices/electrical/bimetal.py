import math

import numpy as np

from lineside.devices.base.part import WiredPart
from lineside.devices.base.rating import RATING_EVENTS, RatedPart, RatingSettings
from lineside.signalling.circuits.elements import Branch
from lineside.signalling.circuits.follower import CurrentFollower
from lineside.world.core.clock import Timer
from lineside.world.core.units import Length, PerKelvin, Resistance, Temperature, Time
from lineside.world.results.appearance import Appearance, Status, Symbol
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import setting

_DEFLECTION_FACTOR = 0.53
"""A cantilever's tip moves by this, times flexivity, times length squared over thickness, for each kelvin."""
_HEAT_CAPACITY = 7700 * 460.0
"""Joules per cubic metre and kelvin."""
_STRAIGHT_AT = 293.15


class BimetalSettings(RatingSettings):
    """The settings of the `bimetal` part."""

    length: Length = setting("60 mm", "Of the strip", "assumed", gt=0)
    width: Length = setting("8 mm", "Of the strip", "assumed", gt=0)
    thickness: Length = setting("0.5 mm", "Of the strip", "assumed", gt=0)
    flexivity: PerKelvin = setting("39e-6 1/K", "Of TM2", "published", gt=0)
    resistance: Resistance = setting("72 ohm", "Of the heater", "assumed", gt=0)
    cooling: Time = setting("14 s", "The strip's thermal time constant", "assumed", gt=0)
    make_gap: Length = setting("4 mm", "The tip's travel at which the make contact closes", "assumed", gt=0)
    break_gap: Length = setting("7 mm", "The tip's travel at which the break contact opens", "assumed", gt=0)
    snap: Length = setting("0.1 mm", "How far the tip must return before a contact changes back", "assumed", ge=1e-6)
    ambient: Temperature = setting("20 °C", "Of the air; the strip is straight at 20 °C", gt=0)
    start_temperature: Temperature | None = setting(None, "Of the strip, if not the air's", gt=0)


class Bimetal(WiredPart[BimetalSettings], RatedPart[BimetalSettings]):
    """A bimetal strip in a heater (a, b). As it bends it closes make_a to make_b, and then opens break_a from
    break_b. It has one temperature, takes all the heater's power, and cools in proportion to its excess."""

    kind = "bimetal"
    event_driven = True
    glyph = "resistor"
    settings_model = BimetalSettings
    terminals = ("a", "b", "make_a", "make_b", "break_a", "break_b")
    events = ("made", "unmade", "broke", "restored", *RATING_EVENTS)
    state_events = (("unmade", "made"), ("restored", "broke"))
    faults = {
        **WiredPart.faults,
        "stuck-open": "The make contact never closes",
        "stuck-closed": "The make contact is welded",
    }
    measures = {"delay": Measure("s", "From the heater's last switching on to the make contact's closing")}

    def build(self) -> None:
        settings = self.settings
        self.wire(self.site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), settings.resistance)))
        self._make = self.contact("make", "make_a", "make_b", changed=self._made)
        self._break = self.contact(
            "break", "break_a", "break_b", closed=True, changed=lambda on: self.report("restored" if on else "broke")
        )
        self._per_kelvin = _DEFLECTION_FACTOR * settings.flexivity * settings.length**2 / settings.thickness
        self._per_watt = (
            self._per_kelvin
            * settings.cooling
            / (_HEAT_CAPACITY * settings.length * settings.width * settings.thickness)
        )
        self._rest = self._per_kelvin * (settings.ambient - _STRAIGHT_AT)
        self._goal = self._rest
        self._tip = self._per_kelvin * ((settings.start_temperature or settings.ambient) - _STRAIGHT_AT)
        self._passed = {
            settings.make_gap: self._tip > settings.make_gap,
            settings.break_gap: self._tip > settings.break_gap,
        }
        self._updated_at = 0.0
        self._heated_at = 0.0
        self._delay: float | None = None
        self._next_crossing = Timer()
        self._trace = self.site.traces.new(self.node("travel"), "m")
        self._work_contacts()

    def after_wiring(self) -> None:
        just_makes = math.sqrt(self.settings.make_gap / self._per_watt / self.settings.resistance)
        CurrentFollower(self.site.circuit, self.branch, usual=just_makes, changed=self._schedule_crossing)

    def _work_contacts(self) -> None:
        self._make.set(self._passed[self.settings.make_gap])
        self._break.set(not self._passed[self.settings.break_gap])

    def _schedule_crossing(self) -> None:
        """Sets a timer for when the tip next works a contact.

        Its travel, in metres, is x(t) = goal + (x(0) − goal) × exp(−t / cooling), where the goal is the travel at which
        the present power would hold it.
        """
        settings, now = self.settings, self.site.clock.now
        self._tip = self._goal + (self._tip - self._goal) * math.exp((self._updated_at - now) / settings.cooling)
        current = self.site.circuit.island(self.branch).effective_current(self.branch)
        power = round(current**2 * settings.resistance, 4)
        goal = self._rest + self._per_watt * power
        was_heating = self._goal != self._rest
        if goal != self._rest and not was_heating:
            self._heated_at = now
        self._updated_at = now
        self._goal = goal
        ahead = settings.cooling * np.linspace(0, 3, 60) ** 2
        self._trace.extend(now + ahead, goal + (self._tip - goal) * np.exp(-ahead / settings.cooling))
        self._next_crossing.cancel()
        crossings = []
        for gap, passed in self._passed.items():
            level = gap - settings.snap if passed else gap
            will_cross = goal < level if passed else goal > level
            if will_cross:
                delay = settings.cooling * math.log(max((goal - self._tip) / (goal - level), 1.0))
                crossings.append((delay, gap))
        if crossings:
            delay, gap = min(crossings)
            self._next_crossing = self.site.clock.after(delay, lambda: self._cross(gap))

    def _cross(self, gap: float) -> None:
        self._passed[gap] = not self._passed[gap]
        self._work_contacts()
        self._schedule_crossing()

    def _made(self, closed: bool) -> None:
        if closed:
            self._delay = self.site.clock.now - self._heated_at
        self.report("made" if closed else "unmade")

    def initial_states(self) -> list[str]:
        return ["made" if self._make.closed else "unmade", "restored" if self._break.closed else "broke"]

    def fail(self, mode: str) -> None:
        if mode.startswith("stuck"):
            self._make.stick(mode == "stuck-closed")
        else:
            super().fail(mode)

    def readings(self) -> dict[str, Reading]:
        return {} if self._delay is None else self.reading("delay", self._delay)

    def status(self) -> Status:
        return Status(self.node("current"), off="cooling", on="heating")

    def appearance(self) -> Appearance:
        contacts = [
            Symbol(
                self.node(name),
                "contact",
                pins=[self.node(f"{name}_a"), self.node(f"{name}_b")],
                states=[self.node(f"{name}.closed")],
            )
            for name in ("make", "break")
        ]
        return Appearance(
            shapes=[],
            symbols=self.symbols() + contacts,
            status=self.status(),
            levels={self.node("travel"): self.settings.make_gap},
        )
