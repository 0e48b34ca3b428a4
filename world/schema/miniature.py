"""Shrinks a vehicle to a modelling scale so that it rides as the full-size one does."""

from lineside.world.core.errors import InputError
from lineside.world.core.spelling.compounds import meanings_of
from lineside.world.core.spelling.readings import Outcome
from lineside.world.core.units import MASS, SCALE, dimension_in
from lineside.world.schema.document import Node, Table, Text, WorkedText
from lineside.world.schema.vehicles import Vehicle

_DENSER = 3.0
"""A model is solid where the real thing is hollow."""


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
        if dimension and isinstance(value, float):
            powers = dict(meanings_of(dimension.si)[0].kind)
            for root, factor in factors.items():
                value *= factor ** powers.get(root, 0)
            scaled = Outcome(f"{value:.6g} {dimension.si}".strip())
            small[Text(name, scale.where)] = WorkedText.of([scaled], scale.where)
    return small
