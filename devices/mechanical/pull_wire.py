import math

from lineside.devices.base.transmission import PerMetre, Transmission, TransmissionSettings
from lineside.world.core.units import GRAVITY, Length, PerKelvin, Ratio, Temperature
from lineside.world.schema.settings import setting

_DENSITY, _MODULUS = 7850.0, 200e9


class PullWireSettings(TransmissionSettings):
    diameter: Length = setting("4 mm", "Of the steel", "published", ge=1e-4, le=0.05)
    friction: Ratio = setting("0.05", "Of its pulleys, as a share of its weight", "assumed", ge=0)
    expansion: PerKelvin = setting("12.5e-6 1/K", "Of the steel; 0 for a wire with a compensator", "published")
    temperature: Temperature = setting("15 °C", "Of the wire", gt=0)
    adjusted_at: Temperature = setting("15 °C", "The temperature at which its slack was set", "assumed", gt=0)


class PullWire(Transmission[PullWireSettings]):
    """A steel wire on pulleys, which only pulls. It stretches, has mass and friction, and grows with heat. Mount it
    to have it drawn, and to say on which side of the track it runs."""

    kind = "pull-wire"
    settings_model = PullWireSettings

    def per_metre(self) -> PerMetre:
        settings = self.settings
        area = math.pi * settings.diameter**2 / 4
        return PerMetre(
            _DENSITY * area,
            1 / (_MODULUS * area),
            friction=settings.friction * _DENSITY * area * GRAVITY,
            growth=settings.expansion * (settings.temperature - settings.adjusted_at),
        )
