"""Finds the files that a scenario reads, as far as it can: one with a mistake in it has inputs too."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from lineside.devices.mechanical.mesh import MeshSettings
from lineside.scenario.library import demos, find_scenario, shipped_libraries
from lineside.scenario.loader import Scenario
from lineside.world.core.errors import InputError
from lineside.world.schema.document import Items, Text, read_document


def scenario_inputs(name: str, settings: Sequence[str] = ()) -> Iterator[Path]:
    """Its own file, those that it includes or is like, and the meshes and surveys of all its cases."""
    with suppress(InputError, OSError):
        yield from _documents(find_scenario(name))
        scenario = Scenario(name)
        for case in scenario.cases:
            for changes in {(), tuple(settings)}:
                with suppress(InputError):
                    plan = scenario.plan(case, changes)
                    yield from (each.settings.path for each in plan.devices if isinstance(each.settings, MeshSettings))
                    yield from (track.survey.path for track in plan.tracks.values() if track.survey)


def _documents(first: Path) -> Iterator[Path]:
    due = [first]
    seen = set()
    while due:
        path = due.pop()
        if os.path.realpath(path) in seen or not path.is_file():
            continue
        seen.add(os.path.realpath(path))
        yield path
        with suppress(InputError):
            document = read_document(path)
            for key, shipped in (("like", demos()), ("include", shipped_libraries())):
                entry = document.get(key)
                for name in entry if isinstance(entry, Items) else [entry]:
                    if isinstance(name, Text):
                        due.append(shipped.get(name) or path.parent / name.replace("\\", "/"))
