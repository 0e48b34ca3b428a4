from lineside.devices.mechanical.swinging import STROKE
from lineside.devices.mechanical.train_stop import TrainStop, TrainStopSettings
from lineside.physics.mechanisms.head import Strength
from lineside.physics.mechanisms.hinge import Pendulum
from lineside.world.core.units import Force, Length, Mass, Time
from lineside.world.results.appearance import Movement, Shape
from lineside.world.schema.settings import setting


class TripArmSettings(TrainStopSettings):
    """The settings of the `trip-arm` part."""

    length: Length = setting("200 mm", "From its pivot to its top. It swings 80 degrees", "assumed", gt=0)
    width: Length = setting("120 mm", "Of its head, across the track", "assumed", gt=0)
    mass: Mass = setting("3 kg", "Of the arm, spread along it", "assumed", gt=0)
    fall_time: Time = setting("0.5 s", "Once its own coil has pulled in", "assumed", ge=0)
    breaking_force: Force = setting("80 kN", "A harder blow shears its rod and its stop", "assumed", gt=0)


class TripArm(TrainStop[TripArmSettings]):
    """An arm beside the rail that turns a train's `tripcock`; mounted by the middle of its top when raised. It is up
    unless its coil is fed or its signal is clear. A train going the way that it faces presses it on its stop, and one
    going the other way knocks it down. Once `broken` it stays down. That, and meeting anything else, is a `strike`."""

    kind = "trip-arm"
    settings_model = TripArmSettings
    mounted = "track"

    def build(self) -> None:
        super().build()
        settings = self.settings
        self.hang(
            Pendulum(settings.length, arm_mass=settings.mass),
            Movement(self.node("lowered"), turn=(0.0, STROKE, 0.0), pivot=(0.0, 0.0, -settings.length)),
            Strength(settings.hardness, settings.breaking_force),
        )

    def shapes(self) -> list[Shape]:
        length, width = self.settings.length, self.settings.width
        thickness = length / 8

        def arm(size: tuple[float, float, float], top: float, colour: str) -> Shape:
            at = 0.0, 0.0, top - size[2] / 2
            return Shape("box", size, at, colour, movement=self.movement, touches=("tripcock",))

        return [
            arm((thickness, width, 0.3 * length), top=0.0, colour="#f4f1e8"),
            arm((thickness, width / 3, 0.7 * length), top=-0.3 * length, colour="#e8442e"),
            Shape("rod-y", size=(length / 5, width, length / 5), at=(0.0, 0.0, -length), colour="#c9ccd1"),
            Shape("box", size=(1.2 * length, width, length / 4), at=(0.0, 0.0, -1.22 * length), colour="#4d5158"),
            Shape("box", size=(length / 2, width, length / 3), at=(0.32 * length, 0.0, -length), colour="#4d5158"),
        ]
