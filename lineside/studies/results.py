"""What every study's result holds besides its own findings."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from lineside.simulation.builder import IDLE_SEED
from lineside.studies.own_values import OwnValue
from lineside.studies.trials import Outcome

_QUOTED_OR_FIGURE = re.compile(r"(?<!\w)('[^']*')|(?<![\w.-])-?\d[\d.]*(?:e[-+]?\d+)?(?: [^\s,.]+)?")


@dataclass(frozen=True, kw_only=True)
class StudyResult:
    """The base of each study's result."""

    warnings: list[str] = field(default_factory=list)
    """Reasons to doubt the findings: the study's own, and then its samples'."""
    nominal_failures: list[str] = field(default_factory=list)
    """What fails in the nominal run, which is a full one with nothing varied."""
    own_values: list[OwnValue] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def without_figures(warning: str) -> str:
    """What is the same in one warning from sample to sample."""
    return _QUOTED_OR_FIGURE.sub(lambda match: match[1] or "#", warning)


def warnings_of(outcomes: Iterable[Outcome]) -> list[str]:
    """Each after its case's name. Of those that differ only in their figures, the first stands for all."""
    distinct: dict[tuple[str, str], str] = {}
    for outcome in outcomes:
        for case, warnings in outcome.warnings.items():
            known = set(distinct)
            for warning in warnings:
                gist = without_figures(warning)
                # Two from one run are about different things, however alike.
                if (case, gist) not in known:
                    distinct.setdefault((case, warning if (case, gist) in distinct else gist), f"{case}: {warning}")
    return list(dict.fromkeys(distinct.values()))


def shared_findings(
    nominal: Sequence[Outcome], samples: Iterable[Outcome], own: Sequence[OwnValue] = (), doubts: Sequence[str] = ()
) -> dict[str, Any]:
    """The fields of `StudyResult`. `doubts` are the study's own warnings."""
    failures = [str(failure) for outcome in nominal for failure in outcome.failures]
    failures += [outcome.refused.rstrip(".") for outcome in nominal if outcome.refused]
    warnings = [f"the nominal run fails, with nothing varied: {failure}" for failure in failures]
    warnings += [value.text for value in own if value.effect != "centre"]
    warnings += doubts
    # Of a seed that only the samples set, the study has already said what there is to say.
    seed_is_idle = any(IDLE_SEED in warning for warning in warnings_of(nominal))
    warnings += [each for each in warnings_of([*nominal, *samples]) if seed_is_idle or IDLE_SEED not in each]
    return {"warnings": list(dict.fromkeys(warnings)), "nominal_failures": failures, "own_values": list(own)}


def nominal_errors(nominal: Sequence[Outcome]) -> list[str]:
    return list(dict.fromkeys(f"the nominal run: {outcome.error}" for outcome in nominal if outcome.error))
