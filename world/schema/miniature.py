"""Shrinks a vehicle to a modelling scale so that it rides as the full-size one does."""

import math

from lineside.world.core.catalogue import GAUGES, SCALES
from lineside.world.core.errors import InputError
from lineside.world.core.spelling.compounds import meanings_of
from lineside.world.core.spelling.readings import Outcome
from lineside.world.core.units import GAUGE, MASS, RESISTANCE, SCALE, dimension_in, format_quantity
from lineside.world.schema.document import Node, Table, Text, WorkedText
from lineside.world.schema.vehicles import Vehicle

_DENSER = 3.0
"""A model is solid where the real thing is hollow."""
_MAIN_LINE_GAUGES = 1.2, 1.8
"""Metres at full size: the least and the most that the catalogue's vehicles are made for."""


def shrunk(full_size: Table, scale: Node, mass: Node | None) -> Table:
    """A vehicle's settings at a scale of 1 to n: lengths over n and, as gravity is the same, times over √n."""
    vehicle = Vehicle.read(full_size)
    ratio = SCALE.read(str(scale), scale.where)
    if not 1 <= ratio <= 1000:
        raise InputError(scale.where, f"'{scale}' is out of range", "Make it from 1 to 1000, such as 87 or H0.")
    mass_factor = MASS.read(str(mass), mass.where) / vehicle.mass if mass else min(_DENSER / ratio**3, 1.0)
    factors = {"meter": 1 / ratio, "second": ratio**-0.5, "gram": abs(mass_factor) or 1.0}
    small = Table(full_size.where, (item for item in full_size.items() if item[0] != "effort_curve"))
    for name, field in Vehicle.model_fields.items():
        value = getattr(vehicle, name)
        dimension = dimension_in((field.annotation, *field.metadata))
        # A resistor is the same at any scale.
        if dimension and dimension is not RESISTANCE and isinstance(value, float):
            powers = dict(meanings_of(dimension.si)[0].kind)
            for root, factor in factors.items():
                value *= factor ** powers.get(root, 0)
            scaled = Outcome(f"{value:.6g} {dimension.si}".strip())
            small[Text(name, scale.where)] = WorkedText.of([scaled], scale.where)
    return small


def gauge_misfit(scale: Node, gauge: float) -> str | None:
    """Says, after a vehicle's name, why one of this scale does not belong on a gauge in m. None if it does."""
    ratio = SCALE.read(str(scale), scale.where)
    usual = [GAUGE.parse(GAUGES[name]) for name, value in SCALES.items() if float(value) == ratio]
    least, most = _MAIN_LINE_GAUGES
    if ratio == 1 or least <= gauge * ratio <= most or any(math.isclose(gauge, each, rel_tol=0.02) for each in usual):
        return None
    wanted = usual[0] if usual else GAUGE.parse("standard") / ratio
    return (
        f"is a 1:{ratio:g} model, for a gauge of {format_quantity(wanted, 'm', 3)}, but stands on one of "
        f"{format_quantity(gauge, 'm', 3)}. Use one scale for both or, for a narrow-gauge model, give it its own width"
    )
