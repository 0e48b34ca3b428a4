"""The moving parts of a circuit: contacts, and the armatures that work them."""

from collections.abc import Callable
from functools import partial

from lineside.signalling.circuits.circuit import Circuit
from lineside.signalling.circuits.elements import CONTACT_RESISTANCE, Branch
from lineside.world.core.clock import Timer


class Contact:
    """A pair of points that can bounce as they close, and can stick."""

    def __init__(
        self,
        circuit: Circuit,
        name: str,
        a: str,
        b: str,
        closed: bool = False,
        *,
        changed: Callable[[bool], object] | None = None,
        bounces: int = 0,
        bounce_time: float = 0.0,
    ) -> None:
        self.branch = circuit.add(Branch(name, a, b, CONTACT_RESISTANCE, closed))
        self.before_switching: Callable[[bool], object] | None = None
        """Told that it is about to close or open, while the circuit is still as it was. It may `stick` it."""
        self._circuit = circuit
        self._changed = changed
        self._bounce_delays = [bounce_time * (n + 1) / (2 * bounces) for n in range(2 * bounces)]
        self._bouncing: list[Timer] = []
        self._pressed = closed
        self._stuck = False
        self._trace = circuit.traces.new(f"{name}.closed")
        self._trace.jump_to(0.0, closed)

    @property
    def closed(self) -> bool:
        """Whether the points touch at this instant."""
        return self.branch.closed

    @property
    def stuck(self) -> bool:
        """Whether it stays as it is for good."""
        return self._stuck

    def set(self, closed: bool) -> None:
        """Closes or opens it, unless it is stuck."""
        if self._stuck or closed == self._pressed:
            return
        self._pressed = closed
        self._move(closed)
        if closed and self._circuit.running:
            self._bouncing = [
                self._circuit.clock.after(delay, partial(self._touch, index % 2 == 1))
                for index, delay in enumerate(self._bounce_delays)
            ]

    def stick(self, closed: bool) -> None:
        """Leaves it closed, or open, for good."""
        self._stuck = True
        self._move(closed)

    def _move(self, closed: bool) -> None:
        for timer in self._bouncing:
            timer.cancel()
        self._touch(closed)

    def _touch(self, closed: bool) -> None:
        if closed != self.closed and self.before_switching and not self._stuck:
            self.before_switching(closed)
            if self.stuck:
                return
        if closed != self.closed:
            self._circuit.switch(self.branch, closed)
            self._trace.jump_to(self._circuit.clock.now, closed)
            if self._changed and self._circuit.running:
                self._changed(closed)


class Armature:
    """The moving iron of a relay or reed. It takes time to move, so a shorter pull does nothing.

    It breaks one side before it makes the other.
    """

    def __init__(
        self,
        circuit: Circuit,
        operate_time: float,
        release_time: float,
        front: Callable[[bool], object],
        back: Callable[[bool], object] | None = None,
        transit_time: float = 0.0,
    ) -> None:
        """`front` and `back` are told when the contacts on their side close and open."""
        self.up = False
        self.longest_pull = 0.0
        """The longest pull that ended before the front contacts had closed."""
        self._circuit = circuit
        self._operate_time = operate_time
        self._release_time = release_time
        self._transit_time = transit_time
        self._front = front
        self._back = back or (lambda closed: None)
        self._pulled_at: float | None = None
        self._jammed = False
        self._moves: list[Timer] = []

    def pull(self, pulled: bool) -> None:
        """Starts it moving in, or back to rest. Before the run it gets there at once."""
        clock = self._circuit.clock
        if self._jammed or pulled == (self._pulled_at is not None):
            return
        if self._pulled_at is not None and not self.up:
            self.longest_pull = max(self.longest_pull, clock.now - self._pulled_at)
        self._pulled_at = clock.now if pulled else None
        self._cancel_moves()
        if not self._circuit.running:
            self._place(pulled)
        elif pulled:
            self._moves = [
                clock.after(self._operate_time - self._transit_time, partial(self._back, False)),
                clock.after(self._operate_time, partial(self._set_front, True)),
            ]
        else:
            front_opens_after = self._release_time if self.up else 0.0
            self._moves = [
                clock.after(self._release_time, partial(self._set_front, False)),
                clock.after(front_opens_after + self._transit_time, partial(self._back, True)),
            ]

    def jam(self, up: bool) -> None:
        """Puts it in, or at rest, and keeps it there whatever pulls it."""
        self._jammed = True
        self._cancel_moves()
        self._place(up)

    def _cancel_moves(self) -> None:
        for timer in self._moves:
            timer.cancel()

    def _place(self, up: bool) -> None:
        self._back(not up)
        self._set_front(up)

    def _set_front(self, closed: bool) -> None:
        if closed != self.up:
            self.up = closed
            self._front(closed)
