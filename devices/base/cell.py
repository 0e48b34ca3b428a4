"""A selenium cell's lag, handed to the circuit as a resistance that changes in small steps."""

import math

from lineside.signalling.circuits.circuit import Circuit
from lineside.signalling.circuits.elements import Branch
from lineside.world.core.clock import Timer
from lineside.world.core.units import Resistance, Time
from lineside.world.schema.settings import Settings, setting

_LEVELS = 24


class CellSettings(Settings):
    """The settings of a selenium cell."""

    lit_resistance: Resistance = setting("1 Mohm", "Of the cell, in the lamp's full light", "published", gt=0)
    dark_resistance: Resistance = setting("15 Mohm", "Of the cell, in the dark", "published", gt=0)
    response: Time = setting("2 ms", "The cell's time constant as light comes", "assumed", gt=0)
    lag: Time = setting("10 ms", "The cell's time constant as light goes", "assumed", gt=0)

    def check(self) -> None:
        if self.lit_resistance >= self.dark_resistance:
            raise self.refuse_clash(
                "lit_resistance", "dark_resistance", "the cell conducts no better when lit", "Swap them."
            )


class Cell:
    """A photoconductive cell whose state s lags behind the light L, both from 0 (dark) to 1 (the lamp's full light).

    ds/dt = (L − s) / τ, where τ in seconds is `response` as light comes and `lag` as it goes. The conductance, in
    siemens, is G = G_dark + (G_lit − G_dark) × s.
    """

    def __init__(self, circuit: Circuit, branch: Branch, settings: CellSettings) -> None:
        self._circuit = circuit
        self._branch = branch
        self._settings = settings
        self._state = 0.0
        self._light = 0.0
        self._updated_at = 0.0
        self._next_level = Timer()
        self._lowest = math.inf

    def _time_constant(self) -> float:
        return self._settings.response if self._light > self._state else self._settings.lag

    def _catch_up(self) -> None:
        now = self._circuit.clock.now
        decay = math.exp((self._updated_at - now) / self._time_constant())
        before = self._state
        self._state = self._light + (before - self._light) * decay
        self._updated_at = now
        self._lowest = min(self._lowest, before, self._state) if self._circuit.running else math.inf

    @property
    def lowest(self) -> float:
        """The least that its state has been."""
        self._catch_up()
        return self._lowest

    def shine(self, light: float) -> None:
        """Sets the light on it from this instant, as a fraction of the lamp's full light."""
        self._catch_up()
        self._light = light
        if self._circuit.running:
            self._schedule_next_level(round(self._state * _LEVELS))
        else:
            self._state = light
            self._conduct(light)

    def _schedule_next_level(self, level: int) -> None:
        self._next_level.cancel()
        direction = 1 if self._light > self._state else -1
        edge = (level + direction / 2) / _LEVELS
        if (self._light - edge) * direction <= 0:
            self._conduct(self._light)
            return
        self._conduct(level / _LEVELS)
        delay = self._time_constant() * math.log(max((self._light - self._state) / (self._light - edge), 1.0))

        def move_on() -> None:
            self._catch_up()
            self._schedule_next_level(level + direction)

        self._next_level = self._circuit.clock.after(delay, move_on)

    def _conduct(self, state: float) -> None:
        dark, lit = 1 / self._settings.dark_resistance, 1 / self._settings.lit_resistance
        self._circuit.vary(self._branch, 1 / (dark + (lit - dark) * state))
