"""The base of electronic switches, which need a supply and pull their output down to its minus."""

import math
from collections.abc import Callable, Mapping
from typing import ClassVar, Literal

from lineside.devices.base.custom import Device, Setting

_BROWN_OUT = 0.95
"""Of its least voltage: where it stops working again."""
_START_UP = 1e-4
"""Seconds from the supply's coming until it works. This is assumed."""
_FLOWING = 1e-5
"""Amperes. Less is leakage."""


def stage_settings(least: str, most: str, source: Literal["published", "assumed"], load: str) -> dict[str, Setting]:
    """The settings of the supply and the output. `source` is that of the range of voltages."""
    return {
        "least_voltage": Setting(least, "Of its supply, below which it does nothing", source, above="0 V"),
        "most_voltage": Setting(most, "Of its supply", source, above="0 V"),
        "supply_resistance": Setting(load, "What it loads its supply with", at_least="1 ohm"),
        "output_resistance": Setting("10 ohm", "From out to minus, while it is on", at_least="0.01 ohm"),
        "rating": Setting("25 mA", "Of its output; more is `overloaded`, which fails the case", above="0 A"),
    }


class PoweredSwitch(Device):
    """A subclass calls `sense` as what it senses comes and goes, and gives `power_up` and `why_not`."""

    mounted = "anywhere"
    terminals = ("plus", "minus", "out")
    events = ("on", "off", "overloaded")
    state_events = (("off", "on"),)
    faults: ClassVar[Mapping[str, str]] = {
        "open": "Its output never conducts",
        "short": "Its output always conducts",
        "unpowered": "The lead to plus is broken",
    }
    measures: ClassVar[Mapping[str, tuple[str, str]]] = {
        "pulses": ("", "How many times it turned on"),
        "shortest_pulse": ("s", "The shortest time that it stayed on"),
    }

    def build(self) -> None:
        values = self.values
        if values["least_voltage"] >= values["most_voltage"]:
            raise self.refuse("least_voltage", "is not below most_voltage", "Lower it, or raise most_voltage.")
        self._output = self.add_resistor("out", "minus", math.inf)
        self._output.follow(5 * values["rating"], self._read_output)
        self._supply = self.add_resistor("plus", "minus", values["supply_resistance"])
        self._supply.follow(values["least_voltage"] / values["supply_resistance"], self._read_supply)
        self._show = self.add_trace("on", status=("off", "ON"))
        self._supplied = self._working = self._sensing = self._on = False
        self._ever_worked = self._ever_on = self._carried_current = self._overloaded = False
        self._stuck: bool | None = None
        self._volts = self._on_since = 0.0
        self._cancel_start_up: Callable[[], None] = lambda: None
        self.readings["pulses"] = 0
        self.forbid_overload()
        self.add_remarks(self._remarks)

    def power_up(self) -> None:
        """Called as it starts to work, having forgotten what it sensed before."""
        raise NotImplementedError

    def why_not(self) -> list[str]:
        """Says why it has never turned on, though it had its supply."""
        raise NotImplementedError

    def sense(self, sensing: bool) -> None:
        """Takes whether what it senses is there."""
        self._sensing = sensing
        self._drive()

    def _read_supply(self) -> None:
        ohms, least, most = (self.values[name] for name in ("supply_resistance", "least_voltage", "most_voltage"))
        self._volts = self._supply.least_current() * ohms
        supplied = self._volts >= least * (_BROWN_OUT if self._supplied else 0.999)
        effective = self._supply.current() * ohms
        if self.has_started() and effective > 1.001 * most:
            self.warn(f"was given more than its {most:g} V, which may destroy it. Lower its supply")
        ripples = not math.isclose(effective, abs(self._volts), rel_tol=0.01)
        if self.has_started() and not supplied and ripples and effective > least:
            self.warn("is taken to be dead, because its supply alternates or dips too low in each cycle. Smooth it")
        if supplied == self._supplied:
            return
        self._supplied = supplied
        self._cancel_start_up()
        if not supplied:
            self._working = False
            self._drive()
        elif self.has_started():
            self._cancel_start_up = self.after(_START_UP, self._start_working)
        else:
            self._start_working()

    def _start_working(self) -> None:
        self.power_up()
        self._working = self._ever_worked = True
        self._drive()

    def _read_output(self) -> None:
        if not self.has_started():
            return
        current, rating = self._output.current(), self.values["rating"]
        self._carried_current |= current > _FLOWING
        if current > rating and not self._overloaded:
            self._overloaded = True
            self.report("overloaded", f"as its output passed {rating * 1e3:g} mA")
        if self._output.least_current() < -_FLOWING:
            self.warn("carried current from minus to out, which a real one would not. Feed its load from plus")

    def _drive(self) -> None:
        on = self._working and self._sensing if self._stuck is None else self._stuck
        if on == self._on:
            return
        self._on = on
        self._overloaded = False
        self._output.set(self.values["output_resistance"] if on else math.inf)
        self._show(on)
        self.report("on" if on else "off")
        if not self.has_started():
            return
        self._ever_on = True
        if on:
            self._on_since = self.now
            self.readings["pulses"] += 1
        else:
            shortest = self.readings.get("shortest_pulse", math.inf)
            self.readings["shortest_pulse"] = min(shortest, self.now - self._on_since)

    def fail(self, mode: str) -> None:
        if mode == "unpowered":
            self._supply.set(math.inf)
        else:
            self._stuck = mode == "short"
            self._drive()

    def steady_until(self, now: float) -> float:
        return math.inf

    def _remarks(self) -> list[str]:
        if self._stuck is not None:
            return []
        if not self._ever_worked:
            volts = round(self._volts, 2) + 0.0
            return [f"had {volts:g} V from plus to minus, and needs {self.values['least_voltage']:g} V"]
        if not self._on and not self._ever_on:
            return self.why_not()
        if not self._carried_current:
            return ["turned on, but its output carried nothing: it only joins out to minus, so feed the load from plus"]
        return ["was still on when the run ended"] if self._on and self._ever_on else []
