"""Sets a watch on the clearance between each train and each solid part by the track."""

from collections.abc import Callable, Iterable
from functools import partial

from lineside.devices.base.part import Actor, Part
from lineside.devices.base.site import Site
from lineside.physics.sensing.clearance import ClearanceWatch, Solid, car_solids


def clearance_watches(site: Site, actors: Iterable[Actor]) -> list[ClearanceWatch]:
    """Returns a watch for each pair of a train and a solid by the track. Each reports any `strike`."""
    solids = [
        solid for actor in actors if isinstance(actor, Part) and actor.fitting for solid in actor.clearance_boxes()
    ]
    # What lies inside a box cannot be met first. Parts are listed with their casings, so only neighbours are tried.
    outer = []
    for index, solid in enumerate(solids):
        neighbours = solids[max(index - 8, 0) : index + 9]
        if not any(other.holds(solid) and not solid.holds(other) for other in neighbours):
            outer.append(solid)
    fixed = [solid for solid in outer if solid.car is None]
    if not fixed:
        return []
    tracks = list(site.network.tracks.values())
    plain = len(tracks) == 1 and not any(
        piece.curvature or piece.gradient_change for piece in tracks[0].alignment.pieces
    )

    def strike(train: str, carried: Solid, standing: Solid, time: float) -> None:
        report: Callable[[], object] = partial(site.report, train, "strike", f"of {carried.name} on {standing.name}")
        for one, other in ((carried, standing), (standing, carried)):
            if one.struck:
                report = partial(one.struck, other.name)
        site.clock.at(time, report)

    watches = []
    for name, train in site.trains.items():
        carried = [solid for solid in outer if solid.car in train.cars]
        carried += [solid for car in train.cars for solid in car_solids(car)]
        for solid in fixed:
            watches.append(
                ClearanceWatch(
                    train,
                    carried=carried,
                    fixed=solid,
                    plain=plain,
                    scale=site.network.scale,
                    strike=partial(strike, name),
                )
            )
    return watches
