"""Stored results, and how a new run differs from them."""

import json
from collections import defaultdict
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from lineside.world.core.errors import InputError, Where
from lineside.world.core.files import write_text
from lineside.world.core.overwriting import checksum, has_content, stored_text
from lineside.world.core.units import format_quantity
from lineside.world.results.events import Event
from lineside.world.results.verdicts import CaseResult
from lineside.world.schema.scenario import BaselineTolerance

FORMAT = 1
SUFFIX = ".baseline.json"
_FLOORS = {"m": 2e-5, "m/s": 1e-3, "s": 1e-5, "A": 1e-7, "T": 1e-7, "N": 1e-2, "rad": 2e-3}
"""Differences too small to mean anything, however small the measure. A length's shrinks with a model's scale."""


class StoredCase(BaseModel):
    """One case's events and measures, as a baseline keeps them."""

    events: list[tuple[float, str, str]]
    measures: dict[str, float]
    inputs: dict[str, str] = {}
    """Only to say what may have caused a difference."""

    @classmethod
    def of(cls, result: CaseResult, inputs: dict[str, str]) -> "StoredCase":
        return cls(
            events=[(round(event.t, 6), event.source, event.kind) for event in result.events],
            measures={name: float(f"{value:.7g}") for name, value in result.measures.items()},
            inputs=inputs,
        )


class _File(BaseModel):
    format: Literal[1]
    checksum: str | None = None
    cases: dict[str, StoredCase]


def baseline_path(scenario: Path) -> Path:
    return scenario.with_name(scenario.stem.removesuffix(".lineside") + SUFFIX)


def load(path: Path) -> dict[str, StoredCase] | None:
    if not path.exists():
        return None
    where, remedy = Where(str(path)), "Restore it, or make it afresh with --update --force."
    try:
        document = json.loads(path.read_bytes())
        number = document.get("format") if isinstance(document, dict) else None
        if isinstance(number, int) and number > FORMAT:
            raise InputError(where, f"has format {number}, which this release cannot read", "Upgrade Lineside.")
        return _File.model_validate(document).cases
    except json.JSONDecodeError as error:
        raise InputError(Where(str(path), error.lineno), f"is damaged ({error.msg})", remedy) from None
    except OSError as error:
        raise InputError(where, f"cannot be read ({error.strerror})", "Check its permissions.") from None
    except (ValueError, RecursionError, ValidationError):
        raise InputError(where, "is damaged, or is not a baseline", remedy) from None


def protect(path: Path) -> None:
    """Refuses the path unless nothing is there but a baseline as `save` left it."""
    if has_content(path) and not _unedited(stored_text(path)):
        remedy = "Keep a copy if you need it, then give 'lineside test --update' the option --force."
        raise InputError(Where(str(path)), "has been edited since it was stored, or is not a baseline", remedy)


def _unedited(text: str) -> bool:
    """A baseline from release 0.1 has no checksum, so only its layout can show an edit."""
    try:
        stored = _File.model_validate(json.loads(text))
    except (ValueError, RecursionError):
        return False
    return text.rstrip() == _text(stored.cases, with_checksum=stored.checksum is not None).rstrip()


def save(path: Path, cases: dict[str, StoredCase]) -> None:
    write_text(path, _text(cases, with_checksum=True))


def _text(cases: dict[str, StoredCase], with_checksum: bool) -> str:
    """One event or figure to a line, so that a change reads well in a diff."""

    def lines(entries: list[str]) -> str:
        return "\n" + ",\n".join(f"   {entry}" for entry in entries) + "\n  " if entries else ""

    def text(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    blocks = [
        f' {text(name)}: {{\n  "events": [{lines(list(map(text, case.events)))}],\n'
        f'  "measures": {{{lines([f"{text(k)}: {text(v)}" for k, v in case.measures.items()])}}},\n'
        f'  "inputs": {text(case.inputs)}\n }}'
        for name, case in cases.items()
    ]
    body = ",\n".join(blocks)
    seal = f' "checksum": "{checksum(body)}",' if with_checksum else ""
    return f'{{"format": {FORMAT},{seal} "cases": {{\n{body}\n}}}}\n'


@dataclass(frozen=True)
class Comparison:
    """Puts into words how a case's new result differs from its stored one."""

    stored: StoredCase
    result: CaseResult
    tolerance: BaselineTolerance
    scale: float
    may_watch_more: bool = False
    """Whether `passes` and `clears`, which are recorded only where a scenario names them, may have been added."""

    def _newly_watched(self, event: Event) -> bool:
        if not self.may_watch_more or event.kind not in ("passes", "clears"):
            return False
        return not any(
            (source, kind) == (event.source, event.kind) and abs(time - event.t) <= self.tolerance.times + 1e-6
            for time, source, kind in self.stored.events
        )

    def events(self) -> list[str]:
        """Earliest first. Each part's own events are compared in order, so two that nearly coincide may swap."""
        old, new = defaultdict(list), defaultdict(list)
        for time, source, kind in self.stored.events:
            old[source].append((time, kind))
        for event in self.result.events:
            if not self._newly_watched(event):
                new[event.source].append((event.t, event.kind))
        found = []
        for source in {**old, **new}:
            for previous, now in zip_longest(old[source], new[source]):
                if previous is None:
                    found.append((now[0], f"'{source} {now[1]}' now happens, at {now[0]:.4f} s"))
                elif now is None:
                    found.append(
                        (previous[0], f"'{source} {previous[1]}' no longer happens; it did at {previous[0]:.4f} s")
                    )
                elif previous[1] != now[1]:
                    replaced = f"in place of '{previous[1]}' at {previous[0]:.4f} s"
                    words = f"'{source} {now[1]}' happens at {now[0]:.4f} s, {replaced}"
                    found.append((min(previous[0], now[0]), words))
                elif abs(now[0] - previous[0]) > self.tolerance.times + 1e-6:
                    shift = now[0] - previous[0]
                    way = f"{format_quantity(abs(shift), 's', 3)} {'later' if shift > 0 else 'earlier'}"
                    found.append((min(previous[0], now[0]), f"'{source} {now[1]}' comes {way}, at {now[0]:.4f} s"))
                else:
                    continue
                break
        return [words for _, words in sorted(found)]

    def measures(self) -> list[str]:
        """The greatest change first. A measure that the baseline lacks is a later release's, and no difference."""
        found = []
        for name, previous in self.stored.measures.items():
            if name not in self.result.readings:
                found.append((1e9, f"{name} is no longer measured"))
                continue
            now, unit, _ = self.result.readings[name]
            floor = _FLOORS.get(unit, 1e-9) / (self.scale if unit == "m" else 1.0)
            if abs(now - previous) > max((self.tolerance.measures + 1e-6) * abs(previous), floor):
                percentage = f" ({(now - previous) / abs(previous):+.1%})" if previous else ""
                words = f"{name} is {format_quantity(now, unit)}, and was {format_quantity(previous, unit)}{percentage}"
                found.append((abs(now - previous) / max(abs(previous), abs(now)), words))
        return [words for _, words in sorted(found, reverse=True)]

    def inputs(self, inputs: dict[str, str]) -> list[str]:
        return [
            f"{key} is {inputs[key]}, and was {previous}"
            for key, previous in self.stored.inputs.items()
            if inputs.get(key, previous) != previous
        ]
