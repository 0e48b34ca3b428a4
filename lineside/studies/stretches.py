"""Which stretches of rough track a study meets: fresh ones for each sample, and a sentence that says which."""

import zlib
from collections.abc import Collection, Mapping

import numpy as np

from lineside.scenario.loader import Plan
from lineside.scenario.overrides import Change
from lineside.studies.own_values import Effect, OwnValue, own_values

_SEEDS = 1_000_000


def seeded_track(plan: Plan, key: str) -> str | None:
    """The track whose seed this setting is, if it is one."""
    name, _, field = key.rpartition(".")
    return name if field == "seed" and name in plan.tracks else None


def _varies(name: str, varied: Collection[str]) -> bool:
    """Whether a study gives a track one of its standard deviations."""
    return any(key.startswith(f"{name}.quality.") for key in varied)


def random_tracks(plan: Plan, varied: Collection[str]) -> list[str]:
    """Those that have roughness for a seed to choose, or that get some from the settings that a study varies."""
    return [name for name, track in plan.tracks.items() if track.random or _varies(name, varied)]


def track_note(plans: Mapping[str, Plan], varied: Collection[str] = (), how: str = "--across") -> str:
    """One line on what a result owes to its track: that it was perfect, or only one stretch. Empty if neither.

    `varied` are the settings that a study varies, and `how` is the option that would vary a seed.
    """
    ridden = {case: plan for case, plan in plans.items() if plan.trains}
    perfect: dict[str, list[str]] = {}
    for case, plan in ridden.items():
        if names := [name for name, track in plan.tracks.items() if track.perfect and not _varies(name, varied)]:
            perfect[case] = names
    notes = []
    if perfect:
        names = list(dict.fromkeys(name for own in perfect.values() for name in own))
        every = all(len(own) == len(ridden[case].tracks) for case, own in perfect.items())
        which = "The track" if every else f"The track of {', '.join(names)}"
        cases = "" if len(perfect) == len(ridden) else f" in {', '.join(perfect)}"
        others = ", and the like for the others" if len(names) > 1 else ""
        remedy = f"add --set {names[0]}.quality=erri-high{others}"
        notes.append(f"{which} was taken as perfect{cases}: for real track, {remedy}.")
    single = [name for plan in ridden.values() for name in random_tracks(plan, varied) if f"{name}.seed" not in varied]
    if single and how:
        notes.append(f"This is one stretch of rough track: for more, use {how} {single[0]}.seed=1..20.")
    return " ".join(notes)


class StretchDraws:
    """A new seed for each rough track in each sample, unless the case or --set gives it one."""

    def __init__(self, plans: Mapping[str, Plan], varied: Collection[str], seed: int) -> None:
        self._seed = seed
        self._drawn: dict[str, list[str]] = {}
        found: dict[str, list[tuple[str, Change, Effect]]] = {}
        for case, plan in plans.items():
            self._drawn[case] = []
            for key in (f"{name}.seed" for name in random_tracks(plan, varied) if f"{name}.seed" not in varied):
                fixed = [change for change in plan.inputs.lineage.deciding(key) if change.origin != "file"]
                found.setdefault(key, []).extend((case, change, "kept") for change in fixed)
                if not fixed:
                    self._drawn[case].append(key)
        self.own_values: list[OwnValue] = [
            value for key, kept in found.items() for value in own_values(key, "a new stretch for each sample", kept)
        ]
        self.keys = list(dict.fromkeys(key for keys in self._drawn.values() for key in keys))
        self.rough = bool(found)
        """Whether any track has roughness whose seed no tolerance varies."""

    def seeds(self, case: str, sample: int) -> dict[str, int]:
        """By setting. Each has a generator of its own, so that the sample's other draws do not depend on the track."""
        return {
            key: int(np.random.default_rng([self._seed, sample, 1, zlib.crc32(key.encode())]).integers(1, _SEEDS))
            for key in self._drawn[case]
        }

    @property
    def note(self) -> str:
        if not self.keys:
            return ""
        cases = [case for case, keys in self._drawn.items() if keys]
        where = "" if len(cases) == len(self._drawn) else f" in {', '.join(cases)}"
        return (
            f"Each sample ran on a new stretch of track{where}, by drawing {' and '.join(self.keys)}. "
            f"To keep to one, add --set {self.keys[0]}=1."
        )
