"""Turns a design and draws of the tolerances into a trial, with each tolerance about the design's own values."""

import copy
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lineside.studies.design.space import Axis, Space, Spread
from lineside.studies.stretches import StretchDraws
from lineside.studies.study import Study
from lineside.studies.tolerance import Tolerance, stated_tolerances
from lineside.studies.trials import ANY_FAILURE, Outcome, Trial
from lineside.studies.variables import Range
from lineside.world.core.arrays import Array
from lineside.world.core.errors import InputError

_BEYOND = 0.5
"""How far outside a range failures are looked for, as a share of it."""
_FINENESS = 2000
"""A design's values are rounded to no more than one part in so many of their ranges."""


class Sampler:
    """Makes the samples of one scenario. With no ranges, they are those of the design that the user has."""

    def __init__(self, study: Study, ranges: Sequence[Range], extra: Sequence[str], seed: int) -> None:
        self._study, self._ranges, self._seed = study, ranges, seed
        self._axes = [self._axis(each) for each in ranges]
        # The tolerances treat a design's values as they would the same values from --set.
        changed = copy.copy(study)
        changed.settings = (*study.settings, *self._buildable())
        changed.plans = {case: changed.plan(case) for case in study.cases}
        self.tolerances = stated_tolerances(changed, extra)
        self.varied = [span.variable.key for span in ranges] + [each.variable.key for each in self.tolerances]
        self.stretches = StretchDraws(study.plans, self.varied, seed)
        self.random = bool(self.stretches.keys) or any(each.cases for each in self.tolerances)
        """Whether one sample of a design can differ from another."""
        self._following = [each for each in self.tolerances if self._follows(changed, each)]
        self._failures: Counter[str] = Counter()
        normal = [each.normal for each in self.tolerances]
        axes = [self._with_spread(axis, each) for axis, each in zip(self._axes, ranges, strict=True)]
        self.space = Space(axes, normal, noisy=bool(self.stretches.keys))

    def _takes(self, settings: Sequence[str]) -> bool:
        try:
            for case in self._study.cases:
                self._study.plan(case, settings)
        except InputError:
            return False
        return True

    def _buildable(self) -> list[str]:
        """The settings of some design that can be planned. One range's middle may clash with another's."""
        count = len(self._axes)
        homes = np.array([axis.home for axis in self._axes])
        for design in (np.full(count, 0.5), homes, *np.random.default_rng(0).random((50, count))):
            if self._takes(self.settings(design)):
                break
        return self.settings(design)

    def _axis(self, span: Range) -> Axis:
        variable, (low, high) = span.variable, span.values
        if variable.whole:
            low, high = math.ceil(low), math.floor(high)
            high = max(high, low + 1e-9)
        axis = Axis(low, high, geometric=span.geometric, whole=variable.whole)
        nominal = variable.nominal(self._study)
        home = 0.5 if nominal is None else float(np.clip(axis.place(nominal), 0, 1))
        reach = []
        for end in (0, 1):
            edge, far = float(axis.value(end)), float(axis.value(end + (2 * end - 1) * _BEYOND))
            # Near zero a setting tends to mean something else, or to make a run endless.
            if low * high >= 0 and abs(edge) == min(abs(low), abs(high)) and (not edge or far / edge < 0.25):
                far = edge / 4
            reach.append(float(axis.place(far)) if self._takes([variable.setting(far)]) else end)
        return replace(axis, home=home, reach=(reach[0], reach[1]))

    def _with_spread(self, axis: Axis, span: Range) -> Axis:
        for column, each in enumerate(self.tolerances):
            if each.variable.key == span.variable.key and each.size is not None and each.cases:
                return replace(axis, spread=Spread(column, each.size, each.relative))
        return axis

    def _follows(self, changed: Study, tolerance: Tolerance) -> bool:
        """Whether its middle is a value that a design gives under another key, as an assembly does to its parts."""
        key = tolerance.variable.key
        if tolerance.size is None or key in self.varied[: len(self._ranges)]:
            return False
        for span, axis in zip(self._ranges, self._axes, strict=True):
            for place in (0.0013, 0.31, 0.69, 0.9987):
                for case in tolerance.cases:
                    try:
                        plan = changed.plan(case, [span.variable.setting(float(axis.value(place)))])
                    except InputError:
                        continue
                    if plan.inputs.value(key) != changed.plans[case].inputs.value(key):
                        return True
        return False

    def values(self, design: Array) -> dict[str, float]:
        """In SI, by setting, and as they read back from their text."""
        places = zip(self._ranges, self._axes, design, strict=True)
        return {span.variable.key: span.variable.exact(float(axis.value(place))) for span, axis, place in places}

    def settings(self, design: Array) -> list[str]:
        values = self.values(design)
        return [span.variable.setting(values[span.variable.key]) for span in self._ranges]

    def rounded(self, design: Array) -> Array:
        """The nearest design that has no more figures than the search can vouch for."""
        places = []
        for span, axis, place in zip(self._ranges, self._axes, design, strict=True):
            value = float(axis.value(place))
            worth = span.variable.unit(abs(value))[0]
            gap = float(axis.value(place + 1 / _FINENESS)) - value
            step = 1 if axis.whole else worth * 10 ** math.floor(math.log10(gap / worth))
            places.append(place if place in (0, 1) else np.clip(axis.place(round(value / step) * step), 0, 1))
        return np.array(places)

    def fresh_draws(self, sample: int) -> Array:
        """Those that `tolerance` gives the sample of this number."""
        rng = np.random.default_rng([self._seed, sample])
        return np.array([each.draw(rng) for each in self.tolerances])

    def sample_settings(self, case: str, design: Array, draws: Array, sample: int) -> list[str]:
        settings, middles = self.settings(design), self.values(design)
        if self._following and self._takes(settings):
            inputs = self._study.plan(case, settings).inputs
            for variable in (each.variable for each in self._following):
                middles[variable.key] = variable.dimension.parse(str(inputs.value(variable.key)))
        for each, draw in zip(self.tolerances, draws.tolist(), strict=True):
            if case in each.cases:
                settings.append(each.variable.setting(each.value(case, draw, middles.get(each.variable.key))))
        settings += [f"{key}={seed}" for key, seed in self.stretches.seeds(case, sample).items()]
        return list({setting.partition("=")[0]: setting for setting in settings}.values())

    def trial(self, design: Array, draws: Array, sample: int, thorough: bool = False) -> Trial:
        """Unless it is `thorough` it stops at its first failure, so the cases that have failed most come first."""
        study = self._study
        cases = sorted(study.cases, key=lambda case: -self._failures[case])
        runs = tuple((case, (*study.settings, *self.sample_settings(case, design, draws, sample))) for case in cases)
        gives_up_on = () if thorough else ANY_FAILURE
        return Trial(runs, faults=study.faults, gives_up_on=gives_up_on, shortcuts=study.shortcuts)

    def note(self, outcomes: Sequence[Outcome]) -> None:
        """Learns which cases fail most."""
        self._failures.update(outcome.failures[0].case for outcome in outcomes if outcome.failures)
