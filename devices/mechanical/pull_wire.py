import math

from lineside.devices.base.transmission import PerMetre, Transmission, TransmissionSettings
from lineside.world.core.units import GRAVITY, Length, PerKelvin, Ratio, Temperature
from lineside.world.schema.settings import setting

_DENSITY = 7850.0  # kg/m³
_MODULUS = 200e9  # Pa


class PullWireSettings(TransmissionSettings):
    """The settings of the `pull-wire` part."""

    diameter: Length = setting("4 mm", "Of the steel", "published", ge=1e-4, le=0.05)
    friction: Ratio = setting("0.05", "Of its pulleys, as a share of its weight", "assumed", ge=0)
    expansion: PerKelvin = setting("12.5e-6 1/K", "Of the steel; 0 for a wire with a compensator", "published")
    temperature: Temperature = setting("15 °C", "Of the wire", gt=0)
    adjusted_at: Temperature = setting("15 °C", "The temperature at which its slack was set", "assumed", gt=0)


class PullWire(Transmission[PullWireSettings]):
    """A steel wire on pulleys, which only pulls. It stretches, has mass and friction, and grows with heat. Mount it
    to have it drawn, and to say on which side of the track it runs."""

    kind = "pull-wire"
    stands_aside = True
    event_driven = True
    settings_model = PullWireSettings

    def per_metre(self) -> PerMetre:
        """Returns the wire's properties from its section A, in m².

        Mass is density × A, compliance is 1 / (Young's modulus × A), friction is a fraction of the weight, and thermal
        strain is expansion × the rise in temperature since it was adjusted.
        """
        settings = self.settings
        area = math.pi * settings.diameter**2 / 4
        return PerMetre(
            mass=_DENSITY * area,
            compliance=1 / (_MODULUS * area),
            friction=settings.friction * _DENSITY * area * GRAVITY,
            thermal_strain=settings.expansion * (settings.temperature - settings.adjusted_at),
        )
