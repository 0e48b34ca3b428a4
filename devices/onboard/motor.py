from lineside.devices.base.part import MeteredPart
from lineside.signalling.circuits.elements import BackEmf
from lineside.world.core.units import Current, MomentOfInertia, MotorConstant, Ratio, Resistance, format_quantity
from lineside.world.schema.settings import Settings, setting

# The circuit is solved afresh when the back EMF has drifted by the coarse fraction of full voltage, or by the fine
# one once the solution is stale. In between, the current follows its tangent.
_COARSE_DRIFT = 0.08
_FINE_DRIFT = 0.002
_STALE_AFTER = 0.25  # s
_FULL_VOLTAGE = 12.0
_CREEP_TIME = 0.6
"""Seconds of slow running on a small current that count as creeping."""


class MotorSettings(Settings):
    """The settings of the `motor` part."""

    resistance: Resistance = setting("18 ohm", "Of the winding; 12 to 24 ohm in models", "published", gt=0)
    constant: MotorConstant = setting("8 mV s", "Back EMF for each radian a second of the rotor", "assumed", gt=0)
    gear_ratio: Ratio = setting("24", "Turns of the rotor for one of the wheels", "assumed", gt=0, le=1000)
    inertia: MomentOfInertia = setting("2 g cm²", "Of the rotor and any flywheel", "assumed", ge=0)
    running_current: Current = setting("0.12 A", "Taken by the friction of motor and gears", "published", ge=0)
    starting_current: Current = setting("0.21 A", "Needed to break away from rest", "published", ge=0)


class Motor(MeteredPart[MotorSettings]):
    """A permanent-magnet motor geared to its car's wheels. Current from a to b drives the car's front ahead. Give
    the train `driver: scripted`, so that nobody else works it. Its inductance is left out."""

    kind = "motor"
    glyph = "motor"
    settings_model = MotorSettings
    mounted = "train"

    def build(self) -> None:
        settings, car = self.settings, self.mount.car
        assert car
        gearing = settings.gear_ratio / car.vehicle.radius
        self._constant = settings.constant * gearing
        self.inertia = settings.inertia * gearing**2
        self._winding = BackEmf(self.name, self.node("a"), self.node("b"), settings.resistance)
        self._winding.voltage = self._constant * car.speed
        self._solved_emf = self._winding.voltage
        self.wire(self.site.circuit.add(self._winding))
        self._solved_at = 0.0
        self._current = 0.0
        self._slope = 0.0
        self._peak_emf = 0.0
        self._slow_since = 0.0
        self._creep_current = 0.0
        car.motors.append(self)

    def after_wiring(self) -> None:
        self.site.circuit.island(self._winding).listeners.append(self._read_circuit)

    def _read_circuit(self) -> None:
        self._current = self.current
        self._slope = self.site.circuit.island(self._winding).slope(self._winding)
        self._solved_emf = self._winding.voltage
        self._solved_at = self.site.clock.now
        # A coasting motor is soon still. One that goes on slowly is being fed a little.
        emf = abs(self._solved_emf)
        self._peak_emf = max(self._peak_emf, emf)
        if not 0 < emf < self._peak_emf / 2:
            self._slow_since = self._solved_at
        elif self._solved_at - self._slow_since > _CREEP_TIME and abs(self._current) < self.settings.starting_current:
            self._creep_current = abs(self._current)

    def forces(self, rim_speed: float) -> tuple[float, float]:
        """Returns the pull and the friction at the wheels' rims, in newtons, for a rim speed in m/s.

        With k = constant × gear_ratio / wheel radius, the back EMF is k × speed and each force is k × a current.
        """
        settings = self.settings
        emf = self._constant * rim_speed
        drift = emf - self._solved_emf
        if drift:
            stale = self.site.clock.now - self._solved_at > _STALE_AFTER
            allowed = _FULL_VOLTAGE * (_FINE_DRIFT if stale else _COARSE_DRIFT)
            if not rim_speed or abs(drift) > allowed:
                self.site.circuit.set_back_emf(self._winding, emf)
        friction = settings.running_current if rim_speed else settings.starting_current
        return self._constant * (self._current + self._slope * drift), self._constant * friction

    def remarks(self) -> list[str]:
        current = abs(self.current)
        needed = self.settings.starting_current
        if self._creep_current:
            running = format_quantity(self.settings.running_current, "A")
            return [f"crept on with {format_quantity(self._creep_current, 'A', 3)}, and stops only below {running}"]
        if self.train.moving or current < 0.15 * needed:
            return []
        stands = f"stands with {format_quantity(current, 'A', 3)}"
        if current < needed:
            return [f"{stands}, and needs {format_quantity(needed, 'A')} to start"]
        return [f"{stands}, and that is too little to move its train"]
