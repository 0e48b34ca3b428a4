"""How a track's rails differ from their design, as a scenario writes it: roughness, defects and a survey."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, PlainValidator

from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.core.named_files import named_path
from lineside.world.core.units import Length
from lineside.world.schema.document import Node, Table, Text, where_of
from lineside.world.schema.settings import REQUIRED, ByName, Settings, Words, setting

Preset = Literal["perfect", "erri-low", "erri-high", "fra-1", "fra-2", "fra-3", "fra-4", "fra-5", "fra-6"]
PRESETS: tuple[str, ...] = get_args(Preset)
Channel = Literal["level", "line", "cross_level", "gauge"]
CHANNELS: tuple[Channel, ...] = get_args(Channel)


class StandardDeviations(Settings):
    """A track's roughness, as standard deviations over wavelengths of 3 to 25 m."""

    level: Length = setting("0 mm", "Of the mean height of the two rails", ge=0)
    line: Length = setting("0 mm", "Of the centre line, sideways", ge=0)
    cross_level: Length = setting("0 mm", "Of one rail's height over the other's", ge=0)
    gauge: Length = setting("0 mm", "Of the distance between the rails", ge=0)


def _joined(value: object, joiner: str) -> object:
    """Lets the words of a name be joined by a space, a hyphen or an underscore."""
    return re.sub(r"[ _-]+", joiner, value.strip().lower()) if isinstance(value, str) else value


def _quality(value: Any) -> str | StandardDeviations:
    if isinstance(value, StandardDeviations):
        return value
    if isinstance(value, Table | dict):
        return StandardDeviations.read(value) if isinstance(value, Table) else StandardDeviations(**value)
    name = _joined(value, "-")
    if name not in PRESETS:
        raise InputError(
            where_of(value, Where("quality")),
            f"'{value}' is not a quality of track" if isinstance(value, str) else "expected one quality",
            f"{suggest(str(name), PRESETS)} Or give standard deviations, such as {{level: 2 mm, line: 1.5 mm}}.",
        )
    return str(name)


Quality = Annotated[
    str | StandardDeviations, PlainValidator(_quality, json_schema_input_type=Preset | StandardDeviations)
]
DefectShape = Literal["wave", "dip", "bump", "dipped-joint", "kink", "twist"]


class DefectSettings(Settings):
    """One entry of a track's defects."""

    shape: Annotated[DefectShape, BeforeValidator(lambda value: _joined(value, "-"))] = setting(
        REQUIRED, "Its form along the track"
    )
    of: Annotated[Channel | None, BeforeValidator(lambda value: _joined(value, "_"))] = setting(
        None, "level, line, cross_level or gauge. If left out: line for a kink, cross_level for a twist, or level"
    )
    rail: Literal["left", "right"] | None = setting(None, "Moves that rail alone, in level or line")
    at: Length = setting(REQUIRED, "Where a wave starts, or the middle of any other shape", ge=0)
    size: Length = setting(REQUIRED, "A wave's amplitude, or how far any other shape strays; negative turns it over")
    length: Length | None = setting(
        None,
        "From end to end, or a twist's base. If left out, a wave runs to the track's end and others take 3 m",
        gt=0,
    )
    wavelength: Length | None = setting(None, "A wave's, from crest to crest", gt=0)
    every: Length | None = setting(None, "Repeats it at this spacing, as at the joints of jointed rail", gt=0)
    count: int | None = setting(None, "How many there are; as many as the track holds if left out", ge=1)

    @property
    def channel(self) -> Channel:
        usual: dict[str, Channel] = {"kink": "line", "twist": "cross_level"}
        return self.of or usual.get(self.shape, "level")

    def check(self) -> None:
        if self.shape == "wave" and self.wavelength is None:
            raise self.refuse("", "a wave needs a wavelength", "Add one, such as 'wavelength: 12 m'.")
        if self.shape != "wave" and self.wavelength is not None:
            raise self.refuse("wavelength", f"a {self.shape} has no wavelength", "Give its 'length'.")
        if self.length and self.wavelength and self.length < self.wavelength / 2:
            raise self.refuse("length", "is less than half a wave", "Lengthen it, or use a dip or a bump.")
        if self.shape == "twist" and self.channel != "cross_level":
            raise self.refuse("of", "a twist is a change of cross level", "Remove 'of'.")
        if self.shape == "dipped-joint" and self.channel not in ("level", "cross_level"):
            raise self.refuse("of", "a joint dips in level or cross level", "Use 'shape: kink' for a corner in plan.")
        if self.rail and self.channel not in ("level", "line"):
            raise self.refuse("rail", "one rail moves in level or line", "Remove 'rail', or change 'of'.")
        if self.count and not self.every:
            raise self.refuse("count", "count goes with every", "Add the spacing, such as 'every: 18 m'.")
        if self.every and self.shape == "wave":
            raise self.refuse("every", "a wave repeats by itself", "Remove 'every', and give its 'length'.")


SURVEY_COLUMNS = ("distance", *CHANNELS, "left_level", "right_level", "left_line", "right_line")


class SurveySettings(Settings):
    """A track's measured geometry. The file's name alone will do for the whole block."""

    file: Words = setting(REQUIRED, "A CSV file, from the folder of the file that names it")
    start: Length = setting("0 m", "The survey's distance at the track's start")
    columns: ByName[Words] = setting(
        {}, f"The file's own heading for each column that counts: {', '.join(SURVEY_COLUMNS)}"
    )

    @classmethod
    def expand(cls, node: Node) -> Table:
        return Table(node.where, [("file", node)]) if isinstance(node, Text) else super().expand(node)

    @property
    def path(self) -> Path:
        return named_path(self.file, self.file.where)

    def check(self) -> None:
        for name in self.columns:
            if name not in SURVEY_COLUMNS:
                raise InputError(name.where, f"a survey has no '{name}'", suggest(name, SURVEY_COLUMNS))
        if self.columns and ("distance" not in self.columns or len(self.columns) < 2):
            remedy = "Name every column that counts, as in {distance: Km, level: Top (mm)}."
            raise self.refuse("columns", "needs a distance and something measured", remedy)
