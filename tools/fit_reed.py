"""Fits COIL_FACTOR in physics/magnetics/gathering.py, and prints the table of gaps in docs/magnets.md."""

import numpy as np

from lineside.physics.magnetics.fields import MU_0, Block, FieldSource
from lineside.physics.magnetics.gathering import COIL_FACTOR, gathered_field
from lineside.physics.sensing.mounts import Mount
from lineside.world.core.pose import Pose
from lineside.world.results.appearance import Strength

N35, BLADES, GLASS_RADIUS = 1.19, 20.0, 1.125
AMPERE_TURNS = 10, 20, 30
# By length and width, the gaps at which the SM-1322 of Reed Relays and Electronics India closes. All are in mm.
BARS = {
    (4, 1.5): (4, 2.5, 1),
    (6, 2.5): (10, 6.5, 5),
    (8, 3): (12, 9.5, 8),
    (12, 3.5): (18, 13.5, 12),
    (19, 4): (23, 17, 14.5),
}
RODS = {(4, 2): (5, 3, 2), (7, 3): (11, 7.5, 6.5), (10, 4): (16, 11.5, 10), (12, 6): (24, 18, 16), (15, 8): (33, 25)}
GAPS = np.linspace(0.1, 40, 400)


def fields(length: float, width: float, rod: bool) -> np.ndarray:
    """Tesla, gathered at each of GAPS."""
    block = Block((0, 0, 0), (length / 1000, width / 1000, width / 1000), (1, 0, 0))
    source = FieldSource("", Mount(Pose()), [block], np.ones_like, strongest=1, strength=Strength(""), discs=rod)
    centres = np.outer(GAPS + width / 2 + GLASS_RADIUS, (0, 0, 1e-3))
    return N35 * np.abs(gathered_field(source, centres, np.array([1.0, 0, 0]), BLADES / 1000))


def gap(field: np.ndarray, ampere_turns: float, factor: float) -> float:
    return float(np.interp(-factor * MU_0 * ampere_turns / (BLADES / 1000), -field, GAPS))


def main() -> None:
    bars = {size: fields(*size, rod=False) for size in BARS}

    def squared_error(factor: float) -> float:
        """Of the bars at 10 and 20 AT."""
        return sum(
            (gap(bars[size], turns, factor) - published) ** 2
            for size, gaps in BARS.items()
            for turns, published in zip((10, 20), gaps, strict=False)
        )

    print(f"Least squares give {min(np.arange(1.5, 2.5, 0.01), key=squared_error):.2f}; in use is {COIL_FACTOR}.")
    for name, table in (("Bar", BARS), ("Rod", RODS)):
        for size, gaps in table.items():
            field = fields(*size, rod=table is RODS)
            pairs = zip(AMPERE_TURNS, gaps, strict=False)
            cells = [f"{gap(field, turns, COIL_FACTOR):.1f} ({published:g})" for turns, published in pairs]
            print(f"| {name}, {size[0]} × {size[1]} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
