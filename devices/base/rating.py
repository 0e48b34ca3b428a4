"""The current that contacts can switch, for every part that has any."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from lineside.devices.base.part import Actor, Part
from lineside.signalling.circuits.contacts import Contact
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Timer
from lineside.world.core.units import Current, format_quantity
from lineside.world.schema.settings import Settings, setting

RATING_EVENTS = ("overloaded", "welded")
_PLAUSIBLE = 30.0
"""Amperes, assumed. With no rating, switching more than this gets a warning."""
_WELDING = 5.0
"""In ratings, assumed: the current that welds a contact as it switches."""
_CARRYING = 3.0
"""In ratings: what a closed contact can carry, as published for a small reed."""
_MAKING_TIME = 0.005
"""Seconds, assumed, for which a contact that has closed is still bouncing or settling."""
_BRIEFEST = 1e-4
"""Seconds. A contact with no rating is not warned of an inrush that is over sooner."""


class RatingSettings(Settings):
    """The settings of a part whose contacts can be overloaded."""

    rating: Current | None = setting(
        None, "The most that a contact may make or break; more is `overloaded`, which fails the case", gt=0
    )
    welds_at: Current | None = setting(
        None, "Making or breaking more welds a contact shut; 5 times the rating if left out", "assumed", gt=0
    )

    def check(self) -> None:
        super().check()
        if self.welds_at and not self.rating:
            raise self.refuse("welds_at", "needs a rating", "Add 'rating', such as 0.5 A.")
        if self.welds_at and self.rating and self.welds_at < self.rating:
            raise self.refuse("welds_at", "is below the rating", "Raise it, or lower the rating.")


S = TypeVar("S", bound=RatingSettings)


class Limits(NamedTuple):
    """What a contact can switch, in amperes. `plausible` is for a warning, where it has no `rating`."""

    rating: float | None = None
    welds_at: float | None = None
    plausible: float = _PLAUSIBLE


class ContactDuties:
    """Holds one part's contacts to their limits, and reports `RATING_EVENTS` as that part's."""

    def __init__(self, part: Actor) -> None:
        self._part = part
        self._duties: list[_Duty] = []

    @property
    def any_rated(self) -> bool:
        """Whether one of the contacts has a rating."""
        return any(duty.rating for duty in self._duties)

    def watch(self, contact: Contact, name: str, limits: Limits) -> None:
        """Takes another contact. `name` tells it from the part's others."""
        if limits.rating or limits.plausible < math.inf:
            self._duties.append(_Duty(self._part, contact, name, limits))

    def warnings(self) -> list[str]:
        """Tells of the greatest current that was too much, if that has not failed the case."""
        excesses = [(current, act, duty.rating) for duty in self._duties for act, current in duty.excesses.items()]
        if not excesses:
            return []
        current, act, rating = max(excesses, key=lambda excess: excess[0])
        did = f"{act} {format_quantity(current, 'A', 3)}"
        if rating:
            return [f"{did}, which is over {_CARRYING:g} times its rating; its heating is not modelled"]
        return [f"{did}, which few such contacts can bear: give it the 'rating' from its data sheet"]


class RatedPart(Part[S]):
    """A part whose contacts are held to its `rating`. Its `events` must include `RATING_EVENTS`."""

    plausible_current: ClassVar[float] = _PLAUSIBLE
    """Amperes. With no rating, switching more than this gets a warning."""

    @cached_property
    def _contact_duties(self) -> ContactDuties:
        return ContactDuties(self)

    def contact(self, name: str, a: str, b: str, closed: bool = False, **options: Any) -> Contact:
        return self.rated(super().contact(name, a, b, closed, **options), name)

    def rated(self, contact: Contact, name: str = "") -> Contact:
        """Holds a contact to the rating, and returns it. `name` tells it from the part's others."""
        limits = Limits(self.settings.rating, self.settings.welds_at, self.plausible_current)
        self._contact_duties.watch(contact, name, limits)
        return contact

    def warnings(self) -> list[str]:
        return self._contact_duties.warnings()


class _Duty:
    """Follows the current that one contact makes, carries and breaks.

    On an alternating supply that is the root mean square, or the instant's current over √2 if that is more.
    """

    def __init__(self, part: Actor, contact: Contact, name: str, limits: Limits) -> None:
        self._part = part
        self._contact = contact
        self._name = name
        self.excesses: dict[str, float] = {}
        """By what it did, such as `broke`, the greatest current at which that calls for a warning."""
        self._clock = part.site.clock
        self.rating = limits.rating
        self._limit = self.rating or limits.plausible
        self._welds_at = limits.welds_at or _WELDING * (self.rating or math.inf)
        self._carries = _CARRYING * self._limit
        self._closed_at = -math.inf
        self._reported = False
        """Whether this closing has been reported as an overload."""
        self._timers: list[Timer] = []
        # Ahead of its circuit's first solving, which is also set for time zero.
        self._clock.at(0.0, self._start)

    def _start(self) -> None:
        self._island = self._part.site.circuit.island(self._contact.branch)
        self._crest = math.sqrt(2) if self._island.supplies.sources else 1.0
        self._making_time = _MAKING_TIME + self._island.supplies.cycle
        self._island.listeners.append(self._foresee)
        self._contact.before_switching = self._switching

    def _switching(self, closing: bool) -> None:
        if closing:
            self._closed_at, self._reported = self._clock.now, False
            return
        if not self.rating and self._clock.now < self._closed_at + _BRIEFEST:
            return
        branch = self._contact.branch
        current = self._island.effective_current(branch)
        if self._crest > 1:
            current = max(current, abs(self._island.instant_current(branch)) / self._crest)
        if current > self._limit:
            self._exceed("broke", current)
        if current > self._welds_at:
            self._weld()

    def _foresee(self) -> None:
        """Sets a timer for each limit that the current will pass, unless the circuit changes first."""
        for timer in self._timers:
            timer.cancel()
        self._timers = []
        made_by = self._closed_at + self._making_time
        making = self._clock.now < made_by
        watches_carrying = self.rating or self._limit < _PLAUSIBLE
        if not self._contact.branch.conducts or not (making or watches_carrying):
            return
        times, levels = self._island.foresee(self._contact.branch)
        sizes = np.abs(levels)
        if self._crest > 1:
            sizes = np.maximum(sizes, np.abs(self._island.currents(self._contact.branch, times)) / self._crest)
        if sizes.max() <= self._limit:
            return
        if making:
            since = self._closed_at if self.rating else self._closed_at + _BRIEFEST
            inrush = _between(times, sizes, since, made_by)
            if not self._reported:
                self._at_first_above(*inrush, self._limit, partial(self._exceed, "made"))
            self._at_first_above(*inrush, self._welds_at, lambda peak: self._weld())
        lasting = max(made_by, self._clock.now + _BRIEFEST)
        carried = _between(times, sizes, lasting, max(lasting, float(times[-1])))
        self._at_first_above(*carried, self._carries, partial(self._note, "carried"))

    def _at_first_above(self, times: Array, sizes: Array, limit: float, act: Callable[[float], None]) -> None:
        above = sizes > limit
        if above.any():
            index = int(above.argmax())
            rising = slice(max(index - 1, 0), index + 1)
            when = float(np.interp(limit, sizes[rising], times[rising]))
            self._timers.append(self._clock.at(when, partial(act, float(sizes.max()))))

    def _exceed(self, act: str, current: float) -> None:
        if not self.rating:
            self._note(act, current)
            return
        self._reported = True
        amounts = f"{format_quantity(current, 'A', 3)}, with a rating of {format_quantity(self.rating, 'A', 3)}"
        which = f"contact {self._name}" if self._name else "it"
        self._part.report("overloaded", f"as {which} {act} {amounts}")

    def _note(self, act: str, current: float) -> None:
        if not (self.rating and self._reported):
            self.excesses[act] = max(current, self.excesses.get(act, 0.0))

    def _weld(self) -> None:
        if not self._contact.stuck:
            self._contact.stick(True)
            self._part.report("welded", f"at contact {self._name}" if self._name else "")


def _between(times: Array, sizes: Array, start: float, end: float) -> tuple[Array, Array]:
    """The samples from one time to another, but from no earlier than the first."""
    start = max(start, float(times[0]))
    within = np.concatenate(([start], times[(times > start) & (times < end)], [end]))
    return within, np.interp(within, times, sizes)
