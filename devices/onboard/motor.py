import math

from lineside.devices.base.part import MeteredPart
from lineside.signalling.circuits.elements import BackEmf
from lineside.signalling.circuits.rotor import Rotor
from lineside.world.core.units import Current, MomentOfInertia, MotorConstant, Ratio, Resistance, format_quantity
from lineside.world.schema.settings import Settings, setting

_CREEP_TIME = 0.6
"""Seconds of slow running on a small current that count as creeping."""
_JERKING_TIME = 0.25
"""Seconds. In less, the crests of an averaged current move a model by under a millimetre or so."""
_SHORTEST_STEP = 1e-4
"""Seconds. A motor divides its train's step to half its own time constant, but no further than this."""
_STEPS_IN_PERIOD, _FEWEST_STEPS_IN_PERIOD = 80, 20
"""While a wave may start, stop or reverse it: the steps that it asks for, and the fewest that will do."""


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
    event_driven = True
    glyph = "motor"
    settings_model = MotorSettings
    mounted = "train"

    def build(self) -> None:
        settings, car = self.settings, self.train
        gearing = settings.gear_ratio / car.vehicle.radius
        self._constant = settings.constant * gearing
        self.inertia = settings.inertia * gearing**2
        self._winding = BackEmf(self.name, self.node("a"), self.node("b"), settings.resistance)
        self._winding.voltage = self._constant * car.speed
        self.wire(self.site.circuit.add(self._winding))
        # With its wheels spinning free, which is when its speed changes most quickly.
        self._time_constant = (car.rotating_mass + self.inertia) * settings.resistance / self._constant**2
        self.longest_step = self._steady_step = max(self._time_constant / 2, _SHORTEST_STEP)
        self._shaking_period = math.inf
        """That of a wave which may soon start, stop or reverse it."""
        self.rippling = False
        self._time_shaken_coarsely = 0.0
        self._emf = self._winding.voltage
        self._capacitance = math.inf
        self.fed_since = math.inf
        self._peak_emf = 0.0
        self._slow_since = 0.0
        self._creep_current = 0.0
        self._jerked_since = math.inf
        """From when its averaged current has been too small to start it, and the crests of that current have not."""
        self._longest_jerking = 0.0
        car.add_motor(self)

    def after_wiring(self) -> None:
        self._rotor = Rotor(self.site.circuit, self._winding, slow_below=self._time_constant / 8)
        self._island = self.site.circuit.island(self._winding)
        self._island.listeners.append(self._note_feed)
        if self._island.averaged:
            self._island.listeners.append(self._note_crest)
        elif self._island.supplies.sources:
            self._island.listeners.append(self._choose_step)

    def _note_feed(self) -> None:
        if not self._emf:
            least, most = self._rotor.current_range()
            can_start = max(most, -least) > self.settings.starting_current
            self.fed_since = min(self.fed_since, self.site.clock.now) if can_start else math.inf

    def _choose_step(self) -> None:
        """Friction takes hold and lets go only between steps, so near a stand they must be short beside a wave."""
        period = self._island.period(self._winding)
        self.rippling = period < math.inf
        shaken = self.rippling and self._may_stop_or_start(period)
        self._shaking_period = period if shaken else math.inf
        self.longest_step = min(self._steady_step, max(self._shaking_period / _STEPS_IN_PERIOD, _SHORTEST_STEP))

    def _may_stop_or_start(self, period: float) -> bool:
        """Whether it might within half a period, or within the simulation's step, which is divided as it begins."""
        least, most = self._rotor.current_range()
        if not self._emf:
            return max(most, -least) > self.settings.starting_current
        slowing = self.settings.running_current + (-least if self._emf > 0 else most)
        return self._capacitance * abs(self._emf) < slowing * (period / 2 + self.site.linkage.step)

    def _note_crest(self) -> None:
        now, needed = self.site.clock.now, self.settings.starting_current
        self._longest_jerking = max(self._longest_jerking, now - self._jerked_since)
        jerked = not self._winding.voltage and abs(self.current) < needed < self._island.crest(self._winding)
        self._jerked_since = min(self._jerked_since, now) if jerked else math.inf

    def forces(self, rim_speed: float, step: float, impulse_time: float) -> tuple[float, float]:
        """Returns the mean pull and the friction at the wheels' rims, in newtons, for a rim speed in m/s.

        With k = constant × gear_ratio / wheel radius, the back EMF is k × speed and each force is k × a current.
        """
        settings = self.settings
        emf = self._constant * rim_speed
        current = self._rotor.mean_current(emf, step, impulse_time)
        self._note_creep(abs(emf), abs(current))
        if step * _FEWEST_STEPS_IN_PERIOD > self._shaking_period:
            self._time_shaken_coarsely += step
        friction = settings.running_current if rim_speed else settings.starting_current
        if current * emf < 0 and abs(current) > settings.starting_current:
            # If it reverses within the step, its friction helps the pull until then, and opposes it only after.
            fraction = self._capacitance * abs(emf) / ((abs(current) + friction) * impulse_time)
            if fraction < 1:
                current += math.copysign(2 * friction * fraction, current)
        return self._constant * current, self._constant * friction

    def turned(self, rim_speed: float, mass: float) -> None:
        """Hands the step's result to the circuit, where a mass m is a capacitance m / k²."""
        self._capacitance = mass / self._constant**2
        self._emf = self._constant * rim_speed
        self._rotor.turned(self._emf, self._capacitance)
        self._choose_step()

    def stall(self) -> None:
        self._rotor.stall()

    def sleep_until(self, time: float) -> None:
        self._rotor.sleep_until(time)

    def standing_forces(self) -> tuple[float, float, float]:
        least, most = self._rotor.current_range()
        return self._constant * least, self._constant * most, self._constant * self.settings.starting_current

    def _note_creep(self, emf: float, current: float) -> None:
        """A coasting motor is soon still. One that goes on slowly is being fed a little."""
        now = self.site.clock.now
        self._peak_emf = max(self._peak_emf, emf)
        if not 0 < emf < self._peak_emf / 2:
            self._slow_since = now
        elif now - self._slow_since > _CREEP_TIME and current < self.settings.starting_current:
            self._creep_current = current

    def warnings(self) -> list[str]:
        warnings = []
        if self._time_constant < _SHORTEST_STEP:
            time = format_quantity(self._time_constant, "s", 3)
            warnings.append(f"reaches its speed in {time}, which is too quick to follow: give it more inertia")
        if max(self._longest_jerking, self.site.clock.now - self._jerked_since) > _JERKING_TIME:
            warnings.append(
                "stood still on its mean current, though the crests could jerk it along: "
                "put a capacitor across it to have them followed"
            )
        if self._time_shaken_coarsely > _JERKING_TIME:
            warnings.append("was started and stopped by a wave that is too quick for the step: shorten simulation.step")
        return warnings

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
