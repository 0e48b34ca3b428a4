"""What a scenario says of the places that its line runs through. None of it changes an event or a measure."""

from typing import Literal

from lineside.world.core.units import Length
from lineside.world.schema.settings import REQUIRED, Many, Settings, Words, setting

SceneryKind = Literal["tunnel", "station", "platform", "building", "road", "poles"]
_LONGEST_NAME = 40


class ScenerySettings(Settings):
    """Something to look at beside the line. It is only drawn, so a run warns if a train could reach it. A size that
    is left out is the usual one for its type, to the track's scale."""

    type: SceneryKind = setting(REQUIRED, "A station is an underground one: a tiled vault, with no platform of its own")
    track: Words | None = setting(None, "The track that it follows; needed if there are several")
    at: Length = setting("0 m", "Where it starts, along the track", ge=0)
    length: Length | None = setting(None, "Along the track; a tunnel or poles go to the end if left out", gt=0)
    offset: Length | None = setting(
        None, "To the left: of a platform's or building's front, of a road's barriers, or else of its middle"
    )
    width: Length | None = setting(None, "Across the track; of a tunnel or station, inside", gt=0, le=2000)
    height: Length | None = setting(None, "Above the rail head; of a building, to its eaves", gt=0, le=100)
    name: str = setting("", "Written on the signs of a station or a building")
    closed_by: Many[Words] = setting([], "A road's barriers are drawn down while any of these devices is on or raised")

    def check(self) -> None:
        if self.name and self.type not in ("station", "building"):
            raise self.refuse("name", "only a station or a building has a sign", "Remove 'name'.")
        if len(self.name) > _LONGEST_NAME:
            raise self.refuse("name", "is too long for a sign", f"Keep it to {_LONGEST_NAME} letters.")
        if self.closed_by and self.type != "road":
            raise self.refuse("closed_by", "only a road has barriers", "Remove 'closed_by'.")
        if self.height and self.type == "road":
            raise self.refuse("height", "a road is level with the rails", "Remove 'height'.")
