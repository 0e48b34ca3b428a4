import math

from lineside.devices.base.transmission import PerMetre, Transmission, TransmissionSettings
from lineside.world.core.units import Force, Length
from lineside.world.schema.settings import setting

# Water and glycol, in a steel pipe.
_DENSITY, _BULK_MODULUS, _VISCOSITY = 1060.0, 2.2e9, 3e-3


class HydraulicLinkSettings(TransmissionSettings):
    piston: Length = setting("40 mm", "The diameter of the cylinder at each end", "assumed", ge=1e-3, le=1)
    bore: Length = setting("16 mm", "Of the pipe", "assumed", ge=1e-3, le=1)
    strength: Force = setting("40 kN", "The pipe bursts at this force on a piston", "assumed", gt=0)


class HydraulicLink(Transmission[HydraulicLinkSettings]):
    """Two cylinders and a pipe of water and glycol, in place of a wire. The liquid has mass, viscosity and some give.
    A reservoir makes up for heat."""

    kind = "hydraulic-link"
    settings_model = HydraulicLinkSettings

    def per_metre(self) -> PerMetre:
        piston, pipe = (math.pi * diameter**2 / 4 for diameter in (self.settings.piston, self.settings.bore))
        return PerMetre(
            _DENSITY * piston**2 / pipe,
            pipe / (_BULK_MODULUS * piston**2),
            drag=8 * math.pi * _VISCOSITY * (piston / pipe) ** 2,
        )
