"""A setting that a study varies, and the values that it is given on the command line."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from lineside.devices.magnetic.reed import ReedSettings
from lineside.scenario.overrides import Change
from lineside.studies.own_values import Effect, OwnValue, own_values
from lineside.studies.stretches import random_tracks, seeded_track
from lineside.studies.study import Study, limit_samples
from lineside.world.core.doubts import gathering_doubts
from lineside.world.core.errors import InputError, Where
from lineside.world.core.grades import GRADES, grade_in
from lineside.world.core.spelling.numerals import NUMBER, plain, split_quantity
from lineside.world.core.units import (
    RATIO,
    SLOPE,
    TESLA_PER_AMPERE_TURN,
    Dimension,
    dimensions_for,
    everyday_unit,
    format_number,
    is_in_ampere_turns,
)

_PROBES = (0.4871, 0.0013, 0.9987)
"""How far along a range a setting is tried, to see if it takes any of it."""
_DECADES = 300
"""A range whose ends are this many times apart is divided in equal ratios."""


def _is_bare(text: str) -> bool:
    return bool(re.fullmatch(NUMBER, plain(text)))


def _refusal(study: Study, setting: str, where: Where) -> InputError | None:
    try:
        study.plan(study.cases[0], [setting])
    except InputError as error:
        return InputError(where, error.problem, error.remedy)
    return None


def _with_last_unit(texts: list[str]) -> list[str]:
    """In 10..80 mm, the last value's unit serves for all."""
    with suppress(ValueError):
        unit = split_quantity(texts[-1]).unit
        if unit and _is_bare(texts[-1].removesuffix(unit)):
            return [f"{text} {unit}" if _is_bare(text) else text for text in texts]
    return texts


def _grades_among(texts: Sequence[str], where: Where) -> tuple[str, ...]:
    """A study tells its values apart by their size, so two grades of one strength cannot be among them."""
    names: dict[float, str] = {}
    for grade in filter(None, map(grade_in, texts)):
        if (other := names.setdefault(grade.remanence, grade.name)) != grade.name:
            raise InputError(where, f"{other} and {grade.name} are equally strong", "Try each by itself, with --set.")
    return tuple(names.values())


def _ampere_turn_factors(study: Study, key: str) -> set[float]:
    """For the reeds that a setting reaches: what ampere-turns are worth there, against a reed with no blades."""
    factors = set()
    for case in study.cases:
        with suppress(InputError):
            weak, stiff = (study.plan(case, [f"{key}={turns} AT"]).devices for turns in (10, 20))
            for one, other in zip(weak, stiff, strict=False):
                reed, stiffer = one.settings, other.settings
                if isinstance(reed, ReedSettings) and reed.pull_in != getattr(stiffer, "pull_in", None):
                    factors.add(reed.closing_field / reed.pull_in)
    return factors or {1.0}


@dataclass(frozen=True)
class Variable:
    """A setting (ID.FIELD) that a study varies, and how its values are written."""

    key: str
    dimension: Dimension
    percent: bool = False
    whole: bool = False
    ampere_turns: bool = False
    """Whether it is a reed's rating, which means another field than the same value in tesla."""
    grades: tuple[str, ...] = ()
    """Those that a remanence was given by. A value keeps the nearest one, which sets how it changes with heat."""

    @classmethod
    def like(cls, study: Study, key: str, examples: Sequence[str], where: Where) -> "Variable":
        """The kind of quantity is that of the first example with a unit. The setting decides what `40 T` is."""
        example = next((text for text in examples if not _is_bare(text)), examples[0])
        grades = _grades_among(examples, where)
        candidates = [
            cls(
                key,
                dimension,
                percent=dimension in (RATIO, SLOPE) and not _is_bare(example),
                ampere_turns=dimension.si == "T" and is_in_ampere_turns(example),
                grades=grades,
            )
            for dimension in dimensions_for(example)
        ]
        refusals = {str(text): _refusal(study, f"{key}={text}", where) for text in dict.fromkeys(examples)}
        for variable in candidates:
            if variable._reads_like_the_setting(study, refusals, where):
                return variable
        if not _is_bare(example) and (refusal := refusals[example]):
            raise refusal
        if not candidates:
            raise InputError(where, f"'{example}' is not a quantity", "Write a number with its unit, such as 35mm.")
        return candidates[0]

    def _reads_like_the_setting(self, study: Study, refusals: Mapping[str, InputError | None], where: Where) -> bool:
        """Whether the setting takes values of this kind, and just those examples that it takes as they were typed."""

        def takes(value: float) -> bool:
            return _refusal(study, f"{self.key}={self.dimension.spelt_out(value)}", where) is None

        try:
            values = [self.dimension.parse(text) for text in refusals]
        except ValueError:
            return False
        taken = [takes(value) for value in values]
        if taken != [refusal is None for refusal in refusals.values()]:
            return False
        return any(taken) or any(takes(min(values) + share * (max(values) - min(values))) for share in _PROBES)

    def read(self, study: Study, text: str, where: Where, difference: bool = False) -> float:
        """A value in its own terms, though a reed's pull-in be written in ampere-turns here and in tesla there."""
        value = self.dimension.read(text, where, difference=difference)
        if self.dimension.si != "T" or is_in_ampere_turns(text) == self.ampere_turns:
            return value
        factor, *others = _ampere_turn_factors(study, self.key)
        if others:
            problem = "mixes ampere-turns and tesla, for reeds whose blades differ"
            raise InputError(where, problem, "Write every value in one of the two.")
        return value / factor if self.ampere_turns else value * factor

    def unit(self, size: float) -> tuple[float, str]:
        if self.ampere_turns:
            return TESLA_PER_AMPERE_TURN, "AT"
        return (0.01, "%") if self.percent else everyday_unit(size, self.dimension.si)

    def text(self, value: float, digits: int = 7) -> str:
        if self.dimension.si == "K":
            return f"{format_number(round(value - 273.15, 6), digits)} °C"
        worth, unit = self.unit(abs(value))
        return str(round(value)) if self.whole else f"{format_number(value / worth, digits)} {unit}".strip()

    def setting(self, value: float) -> str:
        """As --set takes it. Three decimals get a fourth, or the run would warn that they may be thousands."""
        number, _, unit = self.text(value).partition(" ")
        if re.search(r"\.\d{3}$", number):
            number += "0"
        if self.grades:
            grade = min(self.grades, key=lambda name: abs(GRADES[name].remanence - abs(value)))
            return f"{self.key}={grade}@{number}{unit}"
        return f"{self.key}={number}{unit}"

    def exact(self, value: float) -> float:
        """As it reads back from its text, so that a reported value is the one that was run."""
        return self.dimension.parse(self.text(value))

    def nominal(self, study: Study, case: str | None = None) -> float | None:
        written = study.plans[case or study.cases[0]].inputs.value(self.key)
        try:
            # The plan has already warned of a doubtful value, at its own line.
            with gathering_doubts():
                return None if written is None else self.read(study, written, Where(self.key))
        except (ValueError, InputError):
            return None

    def is_seed(self, study: Study) -> bool:
        """Whether it picks a stretch of track, so that each of its values is as unlike the next as any other."""
        return seeded_track(study.plans[study.cases[0]], self.key) is not None

    def has_effect(self, study: Study, case: str, values: Sequence[float]) -> bool:
        """Whether these values build different things. They do not if all that they reach has a value of its own."""
        if self.is_seed(study) and not study.plans[case].tracks[self.key.removesuffix(".seed")].random:
            return False
        built = []
        for value in (min(values), max(values)):
            try:
                plan = study.plan(case, [self.setting(value)])
            except InputError:
                return True
            built.append((plan.inputs.decided(), plan.trains))
        return min(values) == max(values) or built[0] != built[1]

    def checked(self, study: Study, values: Sequence[float], where: Where) -> "Variable":
        """Refuses a setting that takes none of these values, and finds out if it takes only whole ones."""
        low, high = min(values), max(values)
        candidates = [self]
        if self.dimension is RATIO and not self.percent:
            candidates.append(replace(self, whole=True))
        fractions = _PROBES if low < high else (0.0,)
        for variable in candidates:
            for fraction in fractions:
                try:
                    study.plan(study.cases[0], [variable.setting(low + fraction * (high - low))])
                    return variable
                except InputError as error:
                    refusal = error
        raise InputError(where, refusal.problem, refusal.remedy)


@dataclass(frozen=True)
class Range:
    """The values given for a variable: from low to high, or a list."""

    variable: Variable
    values: list[float]
    """Its two ends, or a list."""
    listed: bool
    steps: int | None
    argument: str
    spelling_doubts: list[str]

    @classmethod
    def parse(cls, study: Study, argument: str, option: str = "--vary", where: Where | None = None) -> "Range":
        """ID.FIELD=LOW..HIGH, the same with :STEPS, or ID.FIELD=A,B,C."""
        where = where or Where(f"{option} {argument}")
        key, equals, written = (part.strip() for part in argument.partition("="))
        written = plain(written)
        ends = re.fullmatch(r"(.+?)\s*\.\.\s*(.+?)(?::(\d{1,15}))?", written)
        # The 200 of 1:50..1:200 is no count of steps.
        ends = re.fullmatch(r"(-?1:[\d.,]+?) ?\.\. ?([-+]?1:[\d.,]+)(?::(\d{1,15}))?", written) or ends
        # A comma between two digits is a decimal one, unless no value has a unit.
        commas = r"[,;]" if re.fullmatch(r"[-+\d.,; ]*", written) else r";|(?<!\d),|,(?!\d)"
        texts = [text.strip() for text in (ends.groups()[:2] if ends else re.split(commas, written))]
        dashed = not ends and re.search(r"\d[^\d\s,;eE/^*]*\s*(?:-|to)\s*\d", written)
        if not equals or not all(texts) or dashed:
            raise InputError(where, "is not ID.FIELD=LOW..HIGH", "Write, for instance, pickup.height=10mm..80mm.")
        texts = _with_last_unit(texts)
        variable = Variable.like(study, key, texts, where)
        with gathering_doubts() as doubts:
            values = [variable.read(study, text, where) for text in texts]
        if ends and values[0] == values[1]:
            raise InputError(where, "does not run from low to high", "Give two different ends.")
        if ends and values[0] > values[1]:
            raise InputError(where, "does not run from low to high", f"Write {key}={texts[1]}..{texts[0]}.")
        steps = int(ends[3]) if ends and ends[3] else None
        variable = variable.checked(study, values, where)
        if variable.is_seed(study):
            if any(value < 0 or value % 1 for value in values):
                raise InputError(where, "a seed is a whole number", f"Write, for instance, {key}=1..20.")
            variable = replace(variable, whole=True)
            steps = steps or round(values[-1] - values[0]) + 1
        return cls(variable, values, not ends, steps, str(where), doubts)

    @property
    def geometric(self) -> bool:
        low, high = min(self.values), max(self.values)
        return not self.listed and low > 0 and high / low >= _DECADES and self.variable.dimension.si != "m"

    def own_values(self, study: Study) -> list[OwnValue]:
        """To vary a setting is to ask for other values than its own, so those are replaced."""
        key = self.variable.key
        found: list[tuple[str, Change, Effect]] = []
        for case, plan in study.plans.items():
            found += [(case, change, "replaced") for change in plan.inputs.lineage.deciding(key)]
            found += [(case, change, "kept") for change in plan.inputs.lineage.shielding(key)]
        return own_values(key, self.argument, found)

    def doubts(self, study: Study, varied: Collection[str]) -> list[str]:
        """`varied` are all the settings that the study varies."""
        idle = [case for case in study.cases if not self.variable.has_effect(study, case, self.values)]
        doubts = list(self.spelling_doubts)
        if self.variable.is_seed(study):
            track = self.variable.key.removesuffix(".seed")
            if idle := [case for case in idle if track not in random_tracks(study.plans[case], varied)]:
                remedy = f"Add --set {track}.quality=erri-high"
                doubts.append(
                    f"{', '.join(idle)}: {self.argument} changes nothing, since '{track}' has no roughness. {remedy}"
                )
        elif idle:
            doubts.append(f"{', '.join(idle)}: {self.argument} changes nothing, since no part takes its value")
        return doubts

    def count(self, steps: int) -> int:
        return len(self.values) if self.listed else self.steps or steps

    def points(self, steps: int) -> list[float]:
        count = self.count(steps)
        limit_samples(count, self.argument)
        if self.listed:
            return self.values
        if count < 2:
            raise InputError(Where(self.argument), "has too few steps", "Take two or more.")
        spaced = np.geomspace if self.geometric else np.linspace
        spread = spaced(self.values[0], self.values[1], count)
        return list(dict.fromkeys(map(self.variable.exact, spread.tolist())))


def combinations_of(across: Sequence[Range], points: int, argument: str) -> list[tuple[str, ...]]:
    """Every set of conditions that --across lists, as settings. Each is to be tried at so many points."""
    limit_samples(math.prod(each.count(2) for each in across) * points, argument)
    return list(product(*([each.variable.setting(value) for value in each.points(2)] for each in across)))


def refuse_repeats(ranges: Sequence[Range]) -> None:
    """Of two ranges of one setting, only the last would be run."""
    seen = set()
    for each in ranges:
        if each.variable.key in seen:
            raise InputError(Where(each.argument), "varies the same setting again", "Choose another.")
        seen.add(each.variable.key)
