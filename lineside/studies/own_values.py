"""What a study does about a value that the user has set, when it varies that same setting."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from lineside.scenario.overrides import Change, Origin

Effect = Literal["kept", "replaced", "centre"]


@dataclass(frozen=True)
class OwnValue:
    """A value given by `set` or --set that bears on a varied setting, and what became of it."""

    setting: str
    """The one that the study varies."""
    given: str
    """As ID.FIELD=VALUE. Its key differs from the setting's if one reaches the other."""
    given_by: Origin
    cases: list[str]
    effect: Effect
    """kept as given, replaced by the study's values, or taken as the centre of a tolerance."""
    text: str


def own_values(setting: str, varied_by: str, found: Iterable[tuple[str, Change, Effect]]) -> list[OwnValue]:
    """Gathers what was found in each case. `varied_by` names the option or the tolerance, for the text."""
    groups: dict[tuple[str, Origin, Effect], list[str]] = {}
    for case, change, effect in found:
        groups.setdefault((str(change), change.origin, effect), []).append(case)
    gathered = []
    for (given, origin, effect), cases in groups.items():
        whose = {"--set": "--set", "case": "the case's own", "file": "the scenario's set"}[origin]
        text = {
            "kept": f"{whose} {given} is kept, and wins over {varied_by}",
            "replaced": f"{varied_by} overrides {whose} {given}",
            "centre": f"{varied_by} is taken about the value from {whose} {given}",
        }[effect]
        text = f"{', '.join(cases)}: {text}"
        gathered.append(OwnValue(setting, given=given, given_by=origin, cases=cases, effect=effect, text=text))
    return gathered
