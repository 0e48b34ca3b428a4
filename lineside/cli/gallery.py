"""The demos as the gallery shows them. Run as a module, it draws the pictures that ship with them."""

import re
import sys
from contextlib import closing
from functools import partial
from pathlib import Path

from lineside.scenario.library import demos
from lineside.scenario.loader import Scenario
from lineside.simulation.live import LiveSource
from lineside.viewer.exhibit.programme import Demo
from lineside.viewer.render import context
from lineside.world.core.files import replacing

_PATENTS = {
    "1929": "A knife cuts a light beam",
    "1931": "Roof bars touch hanging contacts",
    "1962": "Flanges tread pedals",
    "1968": "Transistors block a model railway",
    "1973": "Magnets close reeds",
}
_OTHERS = "Workbenches and other systems"
_SHOTS = {
    "aws": ("wide", 0.7),
    "contact-limits": ("follow", 1.0),
    "contact-terminus": ("station", 0.1),
    "level-crossing": ("road", 32.2),
    "light-block": ("follow", 1.0),
    "light-limits": ("entry", 0.1),
    "light-service": ("ride", 1.0),
    "light-steam": ("follow", 1.0),
    "metro-service": ("ride", 1.0),
    "metro-stop": ("wide", 0.7),
    "metro-terminus": ("home", 7.2),
    "model-block-5": ("follow", 1.0),
    "pedal-limits": ("wide", 1.0),
    "pedal-line": ("up", 0.1),
    "pedal-remote": ("discs", 8.0),
    "speed-trap": ("approach", 5.0),
}
"""A camera and a time, for the demos whose key moments look like their neighbours'."""


def picture_of(demo: Path) -> Path:
    return demo.parent / "pictures" / f"{demo.stem}.jpg"


def _heading(scenario: Scenario) -> str:
    """A patent's demo includes its library, as `metro-1973`, or else has its year in the title."""
    years = re.findall(r"\b\d{4}\b", " ".join([*scenario.file.include, scenario.title]))
    year = next((year for year in years if year in _PATENTS), None)
    return f"{year}: {_PATENTS[year]}" if year else _OTHERS


def _rank(scenario: Scenario) -> tuple[str, bool, str]:
    """By patent; within one, how it works comes before how it fails."""
    is_variant = bool(scenario.file.like) or "fails" in scenario.title
    return _heading(scenario), is_variant, scenario.path.stem


def catalogue() -> list[Demo]:
    scenarios = sorted((Scenario(path) for path in demos().values()), key=_rank)
    return [
        Demo(
            name=scenario.path.stem,
            title=scenario.title,
            about=scenario.file.about,
            group=_heading(scenario),
            cases=list(scenario.cases),
            picture=picture_of(scenario.path),
            open=partial(LiveSource, scenario, settings=(), faults=()),
        )
        for scenario in scenarios
    ]


def draw_pictures(names: list[str]) -> None:
    """Of the demos named, or of all."""
    with closing(context.open_hidden()):
        from lineside.viewer.exhibit.posters import Posters

        posters = Posters()
        for demo in catalogue():
            if demo.picture and (demo.name in names or not names):
                with closing(demo.open(None)) as source, replacing(demo.picture) as scratch:
                    posters.draw(source, _SHOTS.get(demo.name)).save(scratch, "JPEG", quality=82, optimize=True)
                print(f"Wrote {demo.picture}.")


if __name__ == "__main__":
    draw_pictures(sys.argv[1:])
