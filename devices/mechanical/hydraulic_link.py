import math

from lineside.devices.base.transmission import PerMetre, Transmission, TransmissionSettings
from lineside.world.core.units import Force, Length
from lineside.world.schema.settings import setting

# Water and glycol, in a steel pipe.
_DENSITY = 1060.0  # kg/m³
_BULK_MODULUS = 2.2e9  # Pa
_VISCOSITY = 3e-3  # Pa s


class HydraulicLinkSettings(TransmissionSettings):
    """The settings of the `hydraulic-link` part."""

    piston: Length = setting("40 mm", "The diameter of the cylinder at each end", "assumed", ge=1e-3, le=1)
    bore: Length = setting("16 mm", "Of the pipe", "assumed", ge=1e-3, le=1)
    strength: Force = setting("40 kN", "The pipe bursts at this force on a piston", "assumed", gt=0)


class HydraulicLink(Transmission[HydraulicLinkSettings]):
    """Two cylinders and a pipe of water and glycol, in place of a wire. The liquid has mass, viscosity and some give.
    A reservoir makes up for heat."""

    kind = "hydraulic-link"
    stands_aside = True
    event_driven = True
    settings_model = HydraulicLinkSettings

    def per_metre(self) -> PerMetre:
        """Returns the liquid's properties as felt at a piston of area A, through a pipe of area a, both in m².

        Mass is density × A² / a, compliance is a / (bulk modulus × A²), and drag is Poiseuille's 8π × viscosity × (A /
        a)².
        """
        piston, pipe = (math.pi * diameter**2 / 4 for diameter in (self.settings.piston, self.settings.bore))
        return PerMetre(
            mass=_DENSITY * piston**2 / pipe,
            compliance=pipe / (_BULK_MODULUS * piston**2),
            drag=8 * math.pi * _VISCOSITY * (piston / pipe) ** 2,
        )
