"""The mapper, on verdicts whose regions are known."""

import math

import pytest

from lineside.studies.probes import Spot
from lineside.studies.regions import Mapper


def mapped(verdict, start=Spot(0.0, 0.035), cells=7):  # noqa: B008
    return Mapper(lambda spots: [verdict(*spot) for spot in spots], stride=0.008).map(start, [], cells, halvings=2)


def area(region):
    sides = [(a, b) for patch in region.patches for a, b in zip(patch, [*patch[1:], patch[0]], strict=True)]
    return sum(a.offset * b.height - b.offset * a.height for a, b in sides) / 2


def dome(offset, height):
    if height < 0.01:
        return "strikes"
    return "works" if math.hypot(offset, height - 0.01) < 0.05 else "fails"


@pytest.mark.parametrize("start", [Spot(0.0, 0.035), Spot(0.03, 0.02), Spot(0.0, 0.1), Spot(0.01, -0.02)])
def test_a_dome_on_a_floor_is_found_from_inside_or_outside(start):
    found = mapped(dome, start)
    assert area(found.works) == pytest.approx(math.pi * 0.05**2 / 2, rel=0.06)
    assert found.works.depth(Spot(0.0, 0.045)) == pytest.approx(0.015, abs=0.002)
    assert found.works.depth(Spot(0.0, 0.065)) == pytest.approx(-0.005, abs=0.002)
    assert found.strikes.depth(Spot(0.0, 0.02)) == pytest.approx(-0.01, abs=0.002)
    assert found.tried < 500


def test_a_slot_that_is_narrower_than_the_grid_is_followed_from_where_it_opens():
    """It lies half way between two lines of the grid, and only its mouth is wide."""
    spacing = mapped(dome).spacing.offset

    def slotted(offset, height):
        width = 0.1 * spacing if height > 0.02 else 0.6 * spacing
        return "fails" if height > 0.01 and abs(offset - 1.5 * spacing) < width else dome(offset, height)

    found = mapped(slotted)
    assert found.spacing.offset == spacing
    assert found.works.depth(Spot(1.5 * spacing, 0.04)) < 0


def test_a_mechanism_that_never_works_has_no_region():
    found = mapped(lambda offset, height: "strikes" if height < 0.01 else "fails")
    assert found.works.patches == []
    assert found.strikes.depth(Spot(0.0, 0.0)) > 0
