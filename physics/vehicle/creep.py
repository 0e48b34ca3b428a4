"""The friction of a rolling wheel, which grows with its creepage: its slip for each metre that it rolls."""

import math
from typing import NamedTuple

_SHEAR_MODULUS = 82e9
_POISSON = 0.28
_C11, _C22 = 4.12, 3.67
"""Kalker's coefficients for a round patch."""
_RAIL_CROWN = 0.3
"""Metres at full size: the radius across a rail's head."""
_FLANGE_ANGLE = math.radians(70)
FULL_SLIP = 3.0
"""The linear force, in limiting frictions, at which the whole patch slips."""


class Creep(NamedTuple):
    """One wheel's force for each unit of creepage, in N, and the radius of its contact patch, in m."""

    along: float
    across: float
    patch: float


def creep_coefficients(load: float, radius: float, scale: float) -> Creep:
    """For a steel wheel of this radius in m, under a load N in newtons, by Kalker's linear theory: f = G a² C.

    The patch is taken as round, with Hertz's radius a³ = 3 N R (1 − ν) / (4 G). R is the geometric mean of the
    wheel's radius and the rail's crown.
    """
    mean_radius = math.sqrt(radius * _RAIL_CROWN / scale)
    patch = (3 * load * mean_radius * (1 - _POISSON) / (4 * _SHEAR_MODULUS)) ** (1 / 3)
    stiffness = _SHEAR_MODULUS * patch**2
    return Creep(along=stiffness * _C11, across=stiffness * _C22, patch=patch)


def saturation(demand: float) -> float:
    """The share of the linear force that friction gives, where that force is `demand` times the limit µ N.

    By Shen, Hedrick and Elkins, the force is µ N (u − u² / 3 + u³ / 27) up to u = 3, and µ N beyond.
    """
    if demand < FULL_SLIP:
        return 1 - demand / 3 + demand * demand / 27
    return 1 / demand


def demand_for(share: float) -> float:
    """The `demand` at which friction gives this share of its limit."""
    return FULL_SLIP * (1 - math.cbrt(1 - share)) if share < 1 else FULL_SLIP


def climbing_limit(friction: float) -> float:
    """Nadal's greatest ratio of a wheel's side force to its load: (tan δ − µ) / (1 + µ tan δ), for a flange angle δ."""
    slope = math.tan(_FLANGE_ANGLE)
    return (slope - friction) / (1 + friction * slope)
