"""What the commands share: options, exit statuses and JSON output."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from lineside.world.core.errors import InputError, Where

EXPECTATIONS_FAILED, BAD_INPUT, INTERNAL_FAULT, INTERRUPTED = 1, 2, 3, 130

ScenarioName = Annotated[str, typer.Argument(metavar="SCENARIO", help="A file, or a demo's name.")]
Case = Annotated[str | None, typer.Option("--case", metavar="NAME", help="Only this case.")]
Sets = Annotated[
    list[str] | None, typer.Option("--set", metavar="ID.FIELD=VALUE", help="Change a setting; wins over a case's own.")
]
Faults = Annotated[
    list[str] | None,
    typer.Option("--fault", metavar="ID:MODE[@TIME]", help="Break a part or wire, from the start or at a time."),
]
Shown = Annotated[str, typer.Argument(metavar="SCENARIO|DIR", help="A file, a demo's name, or a recording's folder.")]
OneCase = Annotated[str | None, typer.Option("--case", metavar="NAME", help="The first case if left out.")]
CameraName = Annotated[
    str | None,
    typer.Option("--camera", metavar="NAME", help="One of the scenario's; overview, follow or cab; or a device's id."),
]
Exaggeration = Annotated[
    float, typer.Option("--exaggerate", metavar="N", help="Draw the cars' rocking N times too large, and say so.")
]
Size = Annotated[str, typer.Option("--size", metavar="WIDTHxHEIGHT", help="In pixels.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document, in SI units.")]
Report = Annotated[Path | None, typer.Option("--report", metavar="FILE.html", help="Write a self-contained page.")]
CrossSection = Annotated[
    bool | None,
    typer.Option(
        "--cross-section/--no-cross-section",
        help="In the report, map where the train's part works and strikes, however long that takes; or never. "
        "Unasked, only real track or coned wheels get one.",
        show_default=False,
    ),
]
Force = Annotated[bool, typer.Option("--force", help="Overwrite even an input, or a scenario or baseline of yours.")]
Workers = Annotated[int | None, typer.Option(min=1, max=256, metavar="N", help="Processes; all cores if left out.")]


def check_cross_section(asked: bool | None, report: Path | None) -> None:
    if asked and report is None:
        raise InputError(Where("--cross-section"), "is drawn in a report", "Add --report FILE.html.")


def print_json(**document: Any) -> None:
    print(json.dumps({"format": 1, **document}, indent=1))
