"""Runs a random circuit in Lineside and in ngspice, and lists where they differ by more than 1 %."""

import math
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from circuits import DURATION, MOTOR_STEP

from helpers import simulate
from lineside.world.core.groups import DisjointSets
from spice import transient

WITHIN = 0.01
LEAST_CURRENT = 2e-6
"""Amperes. Below this, ngspice's own leakages count."""
SLACK = 2e-5
"""Seconds by which an edge may differ, which is ngspice's longest step."""
PROBE_TIMES = np.arange(0.001375, DURATION, 0.00271)
"""Out of step with every supply, and with the trains' steps."""


@dataclass
class Run:
    currents: dict = field(default_factory=dict)
    pulled: dict = field(default_factory=dict)
    """For each lamp or coil: times, and whether it was lit or pulled in."""
    contact_times: dict = field(default_factory=dict)
    inductances: dict = field(default_factory=dict)
    result: object = None


def run_lineside(circuit):
    run = Run()
    with simulate(**circuit.scenario()) as simulation:
        clock, actors, wiring = simulation.site.clock, simulation.actors, simulation.site.circuit
        contacts = {element.name: element for element in wiring.elements if element.name in circuit.relay_contacts}
        run.currents = {name: [] for name in circuit.probes}
        run.pulled = {coil.name: [] for coil in circuit.coils}
        run.contact_times = {name: [] for name in contacts}
        run.inductances = {name: actors[name].branch.inductance for name in circuit.electromagnets}

        def note_states():
            for name, states in run.pulled.items():
                part = actors[name]
                states.append((clock.now, part.lit if part.kind == "lamp" else part.armature.up))
            for name, times in run.contact_times.items():
                if contacts[name].closed != (circuit.relay_contacts[name][2] ^ bool(len(times) % 2)):
                    times.append(clock.now)

        def probe():
            note_states()
            for name, currents in run.currents.items():
                currents.append(wiring.island(actors[name].branch).instant_current(actors[name].branch))

        for island in {wiring.island(contact) for contact in contacts.values()}:
            island.listeners.append(note_states)
        for time in PROBE_TIMES.tolist():
            clock.at(time, probe)
        simulation.run()
        run.result = simulation.result()
    return run


def integral(times, values):
    return np.concatenate(([0.0], np.cumsum(np.diff(times) * (values[1:] + values[:-1]) / 2)))


def cycle_mean(times, values, cycle):
    area = integral(times, values)
    return (area - np.interp(times - cycle, times, area)) / cycle


class Reference:
    """What ngspice found, and what the manual says that parts make of it."""

    def __init__(self, circuit, run, fine):
        self.circuit = circuit
        step, edge = (SLACK / 8, 3e-9) if fine else (SLACK, 1e-7)
        wanted = [*circuit.probes.values(), *(f"v(emf{name})" for name in circuit.motors)]
        self.times, self.values = transient(
            circuit.deck(run.contact_times, run.inductances, edge), wanted, DURATION, step
        )
        self.cycle = 1 / math.gcd(*circuit.frequencies.values()) if circuit.frequencies else 0.0
        self._paths = [
            (name, a, b, *((circuit.relay_contacts[name][2], run.contact_times[name]) if how == name else how))
            for name, a, b, how in circuit.paths
        ]
        self._switchings = sorted({0.0, DURATION, *(t for *_, times in self._paths for t in times if t < DURATION)})

    def current(self, name):
        return self.values[self.circuit.probes[name]]

    def _shares_a_loop_with_ac(self, name, time):
        """Two branches share a loop unless taking away one net, or none, parts them."""
        paths = {path: (a, b) for path, a, b, closed, times in self._paths if closed ^ bisect_right(times, time) % 2}
        if name not in paths:
            return False
        if name in self.circuit.frequencies:
            others = DisjointSets(ends for path, ends in paths.items() if path != name)
            return others.of(paths[name][0]) == others.of(paths[name][1])
        without = [
            DisjointSets((path, net) for path, ends in paths.items() for net in ends if net != removed)
            for removed in self.circuit.nets
        ]
        return any(all(left.of(name) == left.of(supply) for left in without) for supply in self.circuit.frequencies)

    def on_ac(self, name):
        """For each stretch between switchings: its start, its samples, and whether the part is on AC in it."""
        for start, end in pairwise(self._switchings):
            inside = (self.times > start) & (self.times <= end + 1e-12)
            yield start, inside, bool(self.cycle) and self._shares_a_loop_with_ac(name, (start + end) / 2)

    def level(self, name):
        """The size of its current, or on AC the root mean square over the last cycle."""
        current = self.current(name)
        level = np.abs(current)
        if not self.cycle:
            return level
        heating = np.sqrt(np.maximum(cycle_mean(self.times, current**2, self.cycle), 0.0))
        was_on_ac = False
        for start, inside, on_ac in self.on_ac(name):
            if on_ac:
                level[inside] = heating[inside]
            elif was_on_ac:
                after = (self.times > start) & (self.times < start + self.cycle)
                level[after] = np.minimum(level[after], np.interp(start, self.times, heating))
            was_on_ac = on_ac
        return level

    def readings(self, name):
        """What `current` may read at the end. Near the change from a mean to a root mean square, either will do."""
        current = -self.current(name) if self.circuit.devices[name]["type"] == "supply" else self.current(name)
        *_, (_, _, on_ac) = self.on_ac(name)
        if not on_ac:
            return [current[-1]]
        mean, size, square = (cycle_mean(self.times, x, self.cycle)[-1] for x in (current, abs(current), current**2))
        if abs(abs(mean) - size / 2) < 0.02 * size:
            return [mean, math.sqrt(square)]
        return [mean] if abs(mean) > size / 2 else [math.sqrt(max(square, 0.0))]

    def can_give_reading(self, name):
        """Whether its last cycle says what `current` should read.

        After a switching in that cycle, a circuit that stores nothing reads the cycle to come. And a capacitor's root
        mean square then holds a spike, which is quicker than the deck's switches.
        """
        if DURATION - self._switchings[-2] > self.cycle:
            return True
        remembers = self.circuit.stores or self.circuit.motors
        return bool(remembers) and self.circuit.devices[name]["type"] != "capacitor"


def pulled_in(coil, times, level, scale):
    """Returns the stretches in which an armature is in, if its thresholds are so many times what they are."""
    marks = np.where(level > coil.on * scale, 1, np.where(level < coil.off * scale, -1, 0))
    marked = np.nonzero(marks)[0]
    edges = times[marked[np.diff(marks[marked], prepend=-1) != 0]].tolist()
    stretches = []
    for pull, release in zip(edges[::2], [*edges[1::2], math.inf], strict=False):
        if stretches and pull < stretches[-1][1]:
            stretches[-1][1] = release + coil.release_time
        elif release - pull >= coil.operate_time:
            stretches.append([pull + coil.operate_time, release + coil.release_time])
    return stretches


def check_coil(coil, run, reference):
    circuit = reference.circuit
    level = reference.level(coil.name)
    slack = 2 * SLACK if circuit.stores or circuit.motors else 2 * SLACK + reference.cycle
    surely = pulled_in(coil, reference.times, level, 1 + WITHIN)
    perhaps = pulled_in(coil, reference.times, level, 1 - WITHIN)
    for time, pulled in run.pulled[coil.name]:
        if pulled and not any(start - slack <= time <= end + slack for start, end in perhaps):
            return [f"{coil.name} is in at {time:.5f} s, but by ngspice only during {perhaps}"]
        if not pulled and any(start + slack < time < end - slack for start, end in surely):
            return [f"{coil.name} is out at {time:.5f} s, but by ngspice in during {surely}"]
    peak = run.result.measures.get(f"{coil.name}.peak_current")
    if peak is not None and abs(peak - level.max()) > WITHIN * level.max() + LEAST_CURRENT:
        return [f"{coil.name}.peak_current is {peak:.5g}, and {level.max():.5g} in ngspice"]
    return []


def check_current(name, run, reference):
    """Within 1 % of the most that it is at any probe, so that a spike at a switching cannot widen the tolerance."""
    ours = np.array(run.currents[name])
    shifts = np.linspace(-SLACK, SLACK, 41)
    near = [np.interp(PROBE_TIMES + shift, reference.times, reference.current(name)) for shift in shifts]
    theirs = np.interp(PROBE_TIMES, reference.times, reference.current(name))
    allowed = WITHIN * np.abs(theirs).max() + LEAST_CURRENT
    errors = np.maximum(ours - np.max(near, axis=0), np.min(near, axis=0) - ours)
    worst = errors.argmax()
    if errors[worst] > allowed:
        values = f"{ours[worst]:.5g} A at {PROBE_TIMES[worst]:.5f} s, and {theirs[worst]:.5g} A in ngspice"
        return [f"{name} carries {values} ({WITHIN * errors[worst] / allowed:.1%})"]
    reading = run.result.measures.get(f"{name}.current")
    if reading is not None and reference.can_give_reading(name):
        expected = reference.readings(name)
        if all(abs(reading - value) > max(allowed, WITHIN * abs(value)) for value in expected):
            return [f"{name}.current reads {reading:.5g}, and {expected} in ngspice"]
    return []


def check_motor(name, run, reference):
    """Friction takes hold or lets go only between steps, so a speed may also be out by what it does in one."""
    train, constant, friction = reference.circuit.motors[name]
    least_speed = friction * MOTOR_STEP
    emf = np.abs(reference.values[f"v(emf{name})"])
    distance = integral(reference.times, emf)[-1] / constant
    expected = {
        "top_speed": (emf.max() / constant, least_speed),
        "distance": (distance, least_speed * DURATION),
    }
    return [
        f"{train}.{measure} is {run.result.measures[f'{train}.{measure}']:.5g}, and {value:.5g} in ngspice"
        for measure, (value, least) in expected.items()
        if abs(run.result.measures[f"{train}.{measure}"] - value) > WITHIN * value + least
    ]


def disagreements(circuit):
    run = run_lineside(circuit)
    # At its quicker setting, ngspice itself can be out by over 1 % just after a switching.
    return compare(circuit, run, fine=False) and compare(circuit, run, fine=True)


def compare(circuit, run, fine):
    reference = Reference(circuit, run, fine)
    found = []
    for name in circuit.probes:
        found += check_current(name, run, reference)
    for coil in circuit.coils:
        found += check_coil(coil, run, reference)
    for name in circuit.motors:
        found += check_motor(name, run, reference)
    return found
