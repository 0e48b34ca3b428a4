"""What a scenario says about its presentation. None of it changes a result."""

from typing import Annotated, Literal

from lineside.world.core.units import Angle, Length
from lineside.world.schema.document import Items, Node, Table, as_table
from lineside.world.schema.settings import REQUIRED, ById, ByName, Many, OrShort, Settings, Words, setting


class CameraSettings(Settings):
    """A view of a device, assembly or train, which it follows if that moves."""

    look_at: Words = setting(REQUIRED, "Its id")
    distance: Length = setting(REQUIRED, "From the point looked at", gt=0)
    bearing: Angle = setting("-50 deg", "Where the camera stands: 0 is ahead of it, 90 deg to its left")
    elevation: Angle = setting("15 deg", "Above the horizon", ge=-0.2, le=1.55)
    ahead: Length = setting("0 m", "Moves the point looked at")
    offset: Length = setting("0 m", "Likewise, to the left")
    height: Length = setting("0 m", "Likewise, up")
    lens: Angle = setting("35 deg", "The angle of view, from top to bottom", ge=0.02, le=2)
    cutaway: Length | None = setting(None, "Cuts away what of the cars is over this far in front of that point", ge=0)
    close_up: bool = setting(False, "Use it when the mechanism there acts")
    see_through: bool | None = setting(None, "Whether the cars are see-through; they are in a close-up, if left out")


class CaptionSettings(Settings):
    """Narration. It stays until the next; of two at one instant, the later in the file wins."""

    text: str = setting(REQUIRED, "A sentence or two")
    when: Many[Words] = setting([], "An event, or several in order; the start if left out")
    camera: Words | None = setting(None, "The view from then on, close-ups apart")
    inset: Words | None = setting(None, "A second view while it lasts; if left out, the far end of what it tells of")
    sheets: Many[Words] = setting([], "The schematic sheets from then on")


class ScopeSettings(Settings):
    """One plot under the picture."""

    title: str = setting(REQUIRED, "Its heading")
    traces: ByName[str] = setting(REQUIRED, "Each trace, and its name in the legend")
    whole_run: bool = setting(False, "Show all of the run, not the last moments")


class Spot(Settings):
    """Where a symbol or a terminal is drawn, on a grid with y downwards: [x, y, direction, label]."""

    x: int = setting(REQUIRED, "Of its middle; a symbol is 2 long", ge=0, le=200)
    y: int = setting(REQUIRED, "Of its middle", ge=0, le=200)
    direction: Literal["right", "down", "left", "up"] = setting("right", "From its first pin to its second")
    label: str | None = setting(None, "In place of the part's own")

    @classmethod
    def expand(cls, node: Node) -> Table:
        if isinstance(node, Items) and len(node) <= len(cls.model_fields):
            return Table(node.where, zip(cls.model_fields, node, strict=False))
        return as_table(node)


class SheetSettings(Settings):
    """Layout hints for one sheet of the schematic. Its wires are routed from the wiring itself."""

    title: str = setting(REQUIRED, "Its heading")
    place: ByName[Annotated[Spot, OrShort("array")]] = setting(
        REQUIRED, "A spot for each part, relay contact (relay.1) or terminal"
    )


class Show(Settings):
    """How the viewer presents a scenario. Whatever is left out, it chooses for itself."""

    cameras: ById[CameraSettings] = setting({}, "Named views; the first is the opening shot")
    captions: Many[CaptionSettings] = setting([], "Narration for every case")
    scopes: Many[ScopeSettings] = setting([], "Plots")
    gaps: list[tuple[Words, Words]] = setting([], "Pairs of ids; the second's height above the first is dimensioned")
    controls: ByName[str] = setting({}, "Commands ('reset press') and settings ('train.speed') to offer, with names")
    sheets: ById[SheetSettings] = setting({}, "Schematic sheets, besides the assemblies' own")
