"""Builds a plan: lays the track, sets the trains on it, mounts and wires the devices."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from lineside.devices.base.part import Actor
from lineside.devices.base.site import Fitting
from lineside.devices.electrical.wire import Wiring
from lineside.devices.track.points import Points
from lineside.physics.carrier import Carrier
from lineside.physics.engine import Engine
from lineside.physics.mechanisms.linkage import Linkage
from lineside.physics.sensing.mounts import Mount
from lineside.physics.vehicle.coned_chassis import with_side_play
from lineside.physics.vehicle.initial_pose import NoRoomError
from lineside.physics.vehicle.train import Train
from lineside.scenario.assemblies import DevicePlan
from lineside.scenario.loader import Plan, TrainPlan
from lineside.signalling.circuits.circuit import Circuit
from lineside.simulation.driven_train import SPRING_FAULTS, DrivenTrain
from lineside.simulation.site import Site
from lineside.world.core.clock import Clock
from lineside.world.core.doubts import gathering_doubts, note_doubts
from lineside.world.core.errors import InputError, suggest
from lineside.world.core.pose import Pose
from lineside.world.core.units import format_quantity
from lineside.world.results.traces import Traces
from lineside.world.schema.members import BODY, Member, nearest_member
from lineside.world.schema.placement import Placement
from lineside.world.schema.tracks import TrackSettings
from lineside.world.schema.vehicles import Vehicle
from lineside.world.track.footing import Footing
from lineside.world.track.gauging import check_gauge
from lineside.world.track.network import Place
from lineside.world.track.survey import choose_track, place_on, survey

IDLE_SEED = "does nothing, since that track has no random roughness. Give it a quality, such as erri-high"
_SHORTEST_STEP = 1e-4
_LONGEST_BRACKET = 2.0
"""Metres at full size, from an axle to a part on its axlebox or its bogie."""


def prepare_site(plan: Plan, recording: bool) -> Site:
    """Lays the track, and returns a site with no trains or devices on it yet."""
    points = {device.name: device.placement for device in plan.devices if device.part is Points}
    with gathering_doubts() as doubts:
        network = survey(plan.tracks, points)
    for device in plan.devices:
        # Trains are set down along the route that the points start in.
        if device.name in network.turnouts:
            network.turnouts[device.name].lie = dict(device.settings)["lie"]
    clock = Clock()
    traces = Traces(recording)
    return Site(
        clock=clock,
        traces=traces,
        circuit=Circuit(clock, traces),
        engine=Engine(network.scale),
        network=network,
        linkage=Linkage(clock, plan.timing.step),
        track_doubts=doubts,
    )


def install(plan: Plan, site: Site) -> dict[str, Actor]:
    """Builds the trains, devices and wires on the site. Returns them by id, in the order that hooks are called."""
    actors: list[Actor] = []
    note_doubts([*site.track_doubts, *_idle_seeds(plan)])
    for name, train in plan.trains.items():
        site.trains[name] = _train(name, _with_failing_springs(name, train, plan), site, plan.tracks)
    for device in plan.devices:
        part = device.part(device.name, site.for_parts, device.settings, _fit_device(device, site))
        if part.fitting:
            site.solids.add(part.name, part.kind, part.mount, part.placed_shapes)
        actors.append(part)
    actors += [Wiring(wire.name, site.for_parts, wire.terminals, wire.resistance) for wire in plan.wires]
    # Last, so that drivers first decide once the devices have acted at time zero.
    actors += [DrivenTrain(site, train) for train in site.trains.values()]
    return {actor.name: actor for actor in actors}


def _idle_seeds(plan: Plan) -> list[str]:
    """A warning for each seed that a case or --set gives to a track with no roughness. One in the file may be kept."""
    return [
        f"{name}.seed {IDLE_SEED}"
        for name, track in plan.tracks.items()
        if not track.random and any(change.origin != "file" for change in plan.inputs.lineage.deciding(f"{name}.seed"))
    ]


def _with_failing_springs(name: str, train: TrainPlan, plan: Plan) -> TrainPlan:
    """A train whose spring is to fail needs coned wheels. One that has failed before the run starts at rest on it."""
    faults = [fault.replace(" ", "").partition("@") for fault in plan.faults]
    steps = [step.split() for action in plan.actions for step in action.do]
    vehicles = train.vehicles
    for mode, corner in SPRING_FAULTS.items():
        times = [time for failure, _, time in faults if failure == f"{name}:{mode}"]
        if "" in times:
            vehicles = [each.model_copy(update={"failed_spring": each.failed_spring or corner}) for each in vehicles]
        elif times or [name, "fail", mode] in steps:
            # Giving this its default asks for coned wheels and changes nothing else.
            vehicles = [
                each.model_copy(update={"lateral_damping": each.lateral_damping or each.damping}) for each in vehicles
            ]
    return replace(train, vehicles=vehicles)


def _train(name: str, plan: TrainPlan, site: Site, tracks: Mapping[str, TrackSettings]) -> Train:
    settings = plan.settings
    track = site.network.tracks[choose_track(settings.track, site.network.tracks, settings.where())]
    front = place_on(track, settings.at, 1 if settings.facing == "forward" else -1, settings.where("at"))
    for vehicle in plan.vehicles:
        if not 4 * vehicle.back_clearance < track.gauge < 4 * vehicle.width:
            raise settings.refuse(
                "vehicles", f"does not fit the gauge of '{track.name}'", "Use vehicles made to the same scale."
            )
        for reached in track.reachable():
            check_gauge(reached, tracks[reached.name], with_side_play(vehicle, track.gauge), name)
    try:
        train = Train(
            name,
            settings=settings,
            vehicles=plan.vehicles,
            front=front,
            engine=site.engine,
            clock=site.clock,
            report=partial(site.report, name),
        )
    except NoRoomError as error:
        length = format_quantity(sum(vehicle.length for vehicle in plan.vehicles), "m")
        raise settings.refuse(
            "at",
            f"there is no room for the train behind this point: a wheel {error}",
            f"'at' is its front end, so leave {length} of track behind it.",
        ) from None
    if train.longest_step() < _SHORTEST_STEP:
        raise settings.refuse(
            "vehicles",
            "has springs too stiff for its mass, or track too sharp for its speed, to simulate",
            "Soften its springs, couplers and dampers, or lengthen the track's shortest defect.",
        )
    return train


def _fit_device(device: DevicePlan, site: Site) -> Fitting | None:
    placement = device.placement
    needed = device.part.mounted
    if (needed and not placement.located) or (needed == "train" and not placement.train):
        remedy = {"train": "Add 'train'.", "track": "Add 'at'."}.get(needed or "", "Add 'at', or 'train'.")
        raise InputError(placement.where, f"'{device.name}' is not mounted anywhere that it can work", remedy)
    if needed == "track" and placement.train:
        raise InputError(placement.train.where, f"'{device.name}' belongs on a track", "Replace 'train' with 'at'.")
    return fit(placement, site, device.part.stands_aside) if placement.located else None


def fit(placement: Placement, site: Site, on_ground: bool = False) -> Fitting:
    """Works out where a placement puts a device, on a track or on a car. It may override `on_ground`."""
    if placement.train:
        return _fit_to_train(placement, site)
    track = site.network.tracks[choose_track(placement.track, site.network.tracks, placement.where)]
    along = placement.along % track.length if track.closed else placement.along
    centre = place_on(track, along, 1, placement.where)
    beside = Pose(
        placement.pose.position * (0, 1, 1) + (0, placement.rail * track.gauge / 2, 0), placement.pose.rotation
    )
    if placement.on_ground is not None:
        on_ground = placement.on_ground
    footing = Footing(leans=not on_ground, rail=placement.rail)
    frame = footing.pose(centre)
    return Fitting(
        mount=Mount(frame @ beside),
        square=frame.rotation,
        offset=float(beside.position[1]),
        height=float(beside.position[2]),
        place=Place(track, centre.at, placement.direction),
        footing=footing,
        positioned=placement.positioned,
    )


def _fit_to_train(placement: Placement, site: Site) -> Fitting:
    name = placement.train
    assert name is not None
    if name not in site.trains:
        raise InputError(name.where, f"there is no train '{name}'", suggest(name, site.trains))
    train = site.trains[name]
    number = placement.car or (1 if placement.direction > 0 else len(train.cars))
    if number > len(train.cars):
        raise InputError(name.where, f"'{name}' has no car {number}", f"Choose from 1 to {len(train.cars)}.")
    car = train.cars[number - 1]
    length = car.vehicle.length
    end = Pose(np.array([placement.direction * length / 2, 0.0, -car.vehicle.centre_of_mass]))
    pose = end @ placement.pose
    if abs(pose.position[0]) > 0.6 * length:
        raise InputError(
            placement.where, "is off the end of its car", f"Keep 'at' between 0 m and {format_quantity(length, 'm')}."
        )
    member = _member(placement, car.vehicle, pose, site.network.scale)
    height = float(placement.pose.position[2])
    return Fitting(
        mount=Mount(Pose(pose.position - member.origin(car.vehicle), pose.rotation), car, member),
        square=np.eye(3),
        offset=float(placement.pose.position[1]),
        height=height,
        train=Carrier(train, car),
        cab="front" if placement.direction > 0 else "rear",
        headroom=math.inf if member == BODY else car.vehicle.wheel_diameter / 2 - height,
    )


def _member(placement: Placement, vehicle: Vehicle, pose: Pose, scale: float) -> Member:
    """The member of its car that carries a part. `pose` is the part's, from the body's centre of mass."""
    fixing = placement.fixing
    if fixing is None or fixing.kind == "body":
        return BODY
    ahead = placement.direction * vehicle.length / 2 + fixing.along
    member = nearest_member(fixing.kind, vehicle, ahead, placement.direction)
    x, y, z = pose.position.tolist()
    beside = max(abs(y) - vehicle.width / 2, 0.0)
    axles = [axle.origin(vehicle) for axle in member.axles(vehicle)]
    reach, nearest = min((math.hypot(x - axle[0], beside, z - axle[2]), axle[0]) for axle in axles)
    if reach > _LONGEST_BRACKET / scale:
        at = vehicle.length / 2 - placement.direction * nearest
        raise InputError(
            fixing.where,
            f"a part on this {fixing.kind} would be {format_quantity(reach, 'm', 3)} from its nearest axle",
            f"Bring it within {format_quantity(_LONGEST_BRACKET / scale, 'm', 3)} of that axle, which is "
            f"at {format_quantity(at, 'm')} and {format_quantity(vehicle.wheel_diameter / 2, 'm')} high, "
            "or mount it on the body.",
        )
    return member


def loose_ends(plan: Plan, circuit: Circuit) -> list[str]:
    """Remarks on parts that are wired at one end only, and so can carry no current."""
    ends = [(element.a, element.b) for element in circuit.elements if not element.name.endswith(":short")]
    crossings = [pair for pair in ends if pair[0].rpartition(".")[0] != pair[1].rpartition(".")[0]]
    joined = {node for pair in crossings for node in pair}
    wired = {terminal for wire in plan.wires for terminal in wire.terminals}
    remarks = []
    for device in plan.devices:
        for end, other in (("a", "b"), ("b", "a"), ("plus", "minus"), ("minus", "plus")):
            node = f"{device.name}.{end}"
            # A rail may be wired at its far end instead.
            if f"{device.name}.far_{end}" in wired:
                continue
            if end in device.part.terminals and node not in joined and f"{device.name}.{other}" in wired:
                remarks.append(f"{node} is on no wire")
    return remarks
