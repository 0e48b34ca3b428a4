"""A train and its driver, as actions and expectations address them."""

import math
from collections.abc import Mapping
from typing import get_args

from lineside.devices.base.part import Actor, Command
from lineside.physics.vehicle.coned_gear import ConedGear
from lineside.physics.vehicle.driver import Driver
from lineside.physics.vehicle.train import Train
from lineside.simulation.site import Site
from lineside.world.core.units import SPEED, format_quantity
from lineside.world.results.events import Measure, Reading
from lineside.world.results.states import BEFORE_THE_RUN
from lineside.world.schema.vehicles import Corner

SPRING_FAULTS: dict[str, Corner] = {f"{corner}-spring": corner for corner in get_args(Corner)}
_SETTLING = 10.0
"""Seconds at full size, within which a body has come to rest after a spring fails."""


class DrivenTrain(Actor):
    """A train. Any vehicle setting written on it applies to all its vehicles."""

    kind = "train"
    events = (*Train.events, "changed-cab")
    state_events = (("stopped", "started"), ("released", "tripped"), ("alarm",), ("derailed",))
    measures = {
        **Train.measures,
        "car_clearance": Measure(
            "m", "The least distance from its parts on bogies and axleboxes to the rest of their car"
        ),
    }
    faults = {
        mode: f"On coned wheels, each car's {corner} spring collapses by spring_drop"
        for mode, corner in SPRING_FAULTS.items()
    }
    commands = {
        "drive": Command("Makes for a speed and holds it", SPEED),
        "coast": Command("Neither motors nor brakes"),
        "brake": Command("Makes a service stop and stands"),
        "emergency": Command("Opens the driver's own brake valve"),
        "release": Command("Shuts that valve again"),
        "obey": Command("Heeds signals, limits and buffer stops from now on"),
        "ignore": Command("Pays them no heed from now on"),
        "change-cab": Command("Moves to the other end, and drives that end first"),
    }

    def __init__(self, site: Site, train: Train) -> None:
        super().__init__(train.name, site.for_parts)
        self._train = train
        self._sensors = site.sensors
        self._settling = _SETTLING / math.sqrt(site.network.scale)
        self._driver = Driver(train, site.clock, site.stop_marks)

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        # A brake that has never been applied has not been released.
        self.site.states.leave(self.name, "released", BEFORE_THE_RUN)
        self._train.alarm_ended = lambda: self.site.states.leave(self.name, "alarm", self.site.clock.now)

    def initial_states(self) -> list[str]:
        return ["started" if self._train.moving else "stopped"]

    def at_start(self) -> None:
        self._driver.decide(at_once=True)

    def steady_until(self, now: float) -> float:
        return self._driver.steady_until(now)

    def obey(self, command: str, value: float) -> None:
        driver, controls = self._driver, self._train.controls
        match command:
            case "drive":
                driver.wanted_speed = value
            case "coast":
                driver.wanted_speed = None
            case "brake":
                driver.wanted_speed = 0.0
            case "emergency" | "release":
                self._train.vent("the driver", command == "emergency", by_device=False)
            case "obey" | "ignore":
                driver.obeys = command == "obey"
            case "change-cab":
                controls.cab = "rear" if controls.cab == "front" else "front"
                self.report("changed-cab", f"to the {controls.cab}")
        driver.decide()

    def fault_modes(self) -> Mapping[str, str]:
        return self.faults if self._train.cars[0].coned else {}

    def fail(self, mode: str) -> None:
        for car in self._train.cars:
            assert isinstance(car.gear, ConedGear)
            car.gear.fail_spring(SPRING_FAULTS[mode])
        self._train.keep_awake()
        settled = self.site.clock.now + self._settling

        def wake_sensors(time: float) -> None:
            # They sleep by the distance run, and the body falls even if the train stands.
            if time < settled:
                self._sensors.wake_all()

        self._train.followers.append(wake_sensors)

    def readings(self) -> dict[str, Reading]:
        return self._train.readings()

    def warnings(self) -> list[str]:
        pinch = max(car.gear.pinch for car in self._train.cars)
        if not pinch:
            return []
        return [
            f"met rails {format_quantity(pinch, 'm', 2)} too close together for its flanges, and was taken to squeeze "
            "through. Give it more side_play, or the track a truer gauge"
        ]

    def uncertainties(self) -> dict[str, float]:
        return {"spring_travel": self._train.spring_travel_error}
