from lineside.devices.base.part import MeteredPart
from lineside.signalling.circuits.elements import BackEmf
from lineside.world.core.units import Current, MomentOfInertia, MotorConstant, Ratio, Resistance, format_quantity
from lineside.world.schema.settings import Settings, setting

_COARSE, _FINE, _PATIENCE = 0.08, 0.002, 0.25
"""The circuit is solved afresh when the back EMF has moved by the first share of 12 V, or by the second after so
many seconds. In between, the current follows its tangent."""
_FULL_VOLTAGE = 12.0
_CREEPING = 0.6
"""Seconds."""


class MotorSettings(Settings):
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
        self._winding.voltage = self._solved_for = self._constant * car.speed
        self.wire(self.site.circuit.add(self._winding))
        self._current = self._slope = self._solved_at = self._fastest = self._slow_since = self._crept_with = 0.0
        car.motors.append(self)

    def after_wiring(self) -> None:
        self.site.circuit.island(self._winding).listeners.append(self._read)

    def _read(self) -> None:
        self._current, self._slope = self.current, self.site.circuit.island(self._winding).slope(self._winding)
        self._solved_for, self._solved_at = self._winding.voltage, self.site.clock.now
        # A coasting motor is soon still. One that goes on slowly is being fed a little.
        self._fastest = max(self._fastest, emf := abs(self._solved_for))
        if not 0 < emf < self._fastest / 2:
            self._slow_since = self._solved_at
        elif self._solved_at - self._slow_since > _CREEPING and abs(self._current) < self.settings.starting_current:
            self._crept_with = abs(self._current)

    def forces(self, rim_speed: float) -> tuple[float, float]:
        settings, emf = self.settings, self._constant * rim_speed
        moved = emf - self._solved_for
        if moved:
            waited = self.site.clock.now - self._solved_at > _PATIENCE
            if not rim_speed or abs(moved) > _FULL_VOLTAGE * (_FINE if waited else _COARSE):
                self.site.circuit.spin(self._winding, emf)
        friction = settings.running_current if rim_speed else settings.starting_current
        return self._constant * (self._current + self._slope * moved), self._constant * friction

    def remarks(self) -> list[str]:
        current, needed = abs(self.current), self.settings.starting_current
        if self._crept_with:
            running = format_quantity(self.settings.running_current, "A")
            return [f"crept on with {format_quantity(self._crept_with, 'A', 3)}, and stops only below {running}"]
        if self.train.moving or current < 0.15 * needed:
            return []
        want = (
            f"needs {format_quantity(needed, 'A')} to start"
            if current < needed
            else "that is too little to move its train"
        )
        return [f"stands with {format_quantity(current, 'A', 3)}, and {want}"]
