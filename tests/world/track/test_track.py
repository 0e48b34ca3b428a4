import math
import random
from itertools import pairwise

import pytest

from lineside.world.schema.tracks import Segment
from lineside.world.track.alignment import Alignment, Station, Stretch

ORIGIN = Station(0, 0, 0, 0, 0)


def test_a_quarter_circle_and_a_shift_end_where_geometry_says():
    quarter = Alignment.lay(ORIGIN, Segment(angle="90 deg", radius="100 m", turn="right").stretches(), 2000)
    assert quarter.station(quarter.length) == pytest.approx((100, -100, 0, -math.pi / 2, 0, 0))
    shift = Alignment.lay(ORIGIN, Segment(shift="4 m", over="40 m").stretches(), 2000)
    assert shift.station(shift.length) == pytest.approx((40, 4, 0, 0, 0, 0), abs=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_a_random_line_is_smooth_and_climbs_by_its_gradients(seed):
    rng = random.Random(seed)
    stretches = [
        Stretch(rng.uniform(5, 300), rng.choice([0, 1 / 150, -1 / 400]), rng.uniform(-0.04, 0.04), None)
        for _ in range(8)
    ]
    alignment = Alignment.lay(ORIGIN, stretches, 2000)
    for before, after in pairwise(alignment.pieces):
        assert before.station(before.end) == pytest.approx(after.station(after.start))
    end = alignment.station(alignment.length)
    assert end.z == pytest.approx(sum(s.length * s.gradient for s in stretches))
    assert end.heading == pytest.approx(sum(s.length * s.curvature for s in stretches))
