from lineside.devices.base.winding import WindingSettings, WoundPart


class Coil(WoundPart[WindingSettings]):
    """A winding: resistance and a constant inductance."""

    kind = "coil"
    event_driven = True
