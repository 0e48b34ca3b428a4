"""A selenium cell's lag, handed to the circuit as a fine staircase of resistances."""

import math

from lineside.signalling.circuits.circuit import Circuit
from lineside.signalling.circuits.elements import Branch
from lineside.world.core.clock import Timer
from lineside.world.core.units import Resistance, Time
from lineside.world.schema.settings import Settings, setting

_STAIRS = 24


class CellSettings(Settings):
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
    """Its conductance is linear in a state that follows the light, 0 for dark and 1 for the lamp's full light."""

    def __init__(self, circuit: Circuit, branch: Branch, settings: CellSettings) -> None:
        self._circuit, self._branch, self._settings = circuit, branch, settings
        self._state = self._light = self._since = 0.0
        self._next_stair = Timer()
        self._lowest = math.inf

    def _time_constant(self) -> float:
        return self._settings.response if self._light > self._state else self._settings.lag

    def _catch_up(self) -> None:
        now = self._circuit.clock.now
        self._state = self._light + (self._state - self._light) * math.exp((self._since - now) / self._time_constant())
        self._since, self._lowest = now, min(self._lowest, self._state) if self._circuit.running else math.inf

    @property
    def lowest(self) -> float:
        """The least that its state has been."""
        self._catch_up()
        return self._lowest

    def shine(self, light: float) -> None:
        self._catch_up()
        self._light = light
        if self._circuit.running:
            self._plan(round(self._state * _STAIRS))
        else:
            self._state = light
            self._conduct(light)

    def _plan(self, stair: int) -> None:
        self._next_stair.cancel()
        way = 1 if self._light > self._state else -1
        edge = (stair + way / 2) / _STAIRS
        if (self._light - edge) * way <= 0:
            self._conduct(self._light)
            return
        self._conduct(stair / _STAIRS)
        delay = self._time_constant() * math.log(max((self._light - self._state) / (self._light - edge), 1.0))

        def climb() -> None:
            self._catch_up()
            self._plan(stair + way)

        self._next_stair = self._circuit.clock.after(delay, climb)

    def _conduct(self, state: float) -> None:
        dark, lit = 1 / self._settings.dark_resistance, 1 / self._settings.lit_resistance
        self._circuit.vary(self._branch, 1 / (dark + (lit - dark) * state))
