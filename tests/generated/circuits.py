"""Seeded random circuits of every electrical part, each as a scenario and as a deck for ngspice.

The deck is written from the parts' settings, not by Lineside's netlist export. In it a motor is its own mechanism,
with inertia and friction, and hand contacts and faults follow the script. Only contacts that a coil works take their
times from Lineside's run, and `circuit_checks` holds those times to the coil's current in ngspice.
"""

import math
import random
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

DURATION = 0.2
CONTACT = 0.02
WHEEL_RADIUS = 0.52 / 87
LOCOMOTIVE_MASS = 0.3 * 1.08
"""With its wheels' inertia."""
MOTOR_STEP = 0.001
LOCOMOTIVE = {
    "vehicles": "h0-locomotive",
    "driver": "scripted",
    "adhesion": 1,
    "davis_a": "0 N",
    "davis_b": "0 N s/m",
    "davis_c": "0 N s²/m²",
}


@dataclass
class Coil:
    """A part that acts on the current in its main branch."""

    name: str
    on: float
    off: float
    operate_time: float = 0.0
    release_time: float = 0.0


@dataclass
class RandomCircuit:
    seed: int
    devices: dict = field(default_factory=dict)
    nets: dict = field(default_factory=dict)
    tracks: dict = field(default_factory=dict)
    trains: dict = field(default_factory=dict)
    actions: list = field(default_factory=list)
    faults: list = field(default_factory=list)
    cards: list = field(default_factory=list)
    switches: list = field(default_factory=list)
    """Each one's name, two nodes, whether it starts closed, the times at which it changes over, and its ohms."""
    probes: dict = field(default_factory=dict)
    """For each part that is compared: ngspice's name for its current."""
    paths: list = field(default_factory=list)
    """Each way that current can take: a name, two nets, and either its switching times or a relay contact's name."""
    coils: list = field(default_factory=list)
    relay_contacts: dict = field(default_factory=dict)
    electromagnets: dict = field(default_factory=dict)
    frequencies: dict = field(default_factory=dict)
    motors: dict = field(default_factory=dict)
    """Each motor's train, its volts for each m/s, and the m/s² that its starting friction is worth."""
    stores: bool = False

    def __post_init__(self):
        self.rng = random.Random(self.seed)
        rng = self.rng
        self.tracks["line"] = {"gauge": "H0", "segments": [{"straight": "400 m"}]}
        self.common = ["0", *(f"n{number}" for number in range(1, rng.randint(3, 5)))]
        first = rng.choice([0, 0, 50, 50, 60, 100])
        self.feed("n1", first)
        if rng.random() < 0.3:
            self.feed(rng.choice(self.common[1:]), rng.choice([0, first, 2 * first or 50, 60 if first == 50 else 0]))
        # A ring, so that no net hangs loose. Taking each kind in turn gives every one a place in a short run.
        kinds = sorted(MAKERS)
        ring = [kinds[self.seed % len(kinds)], *rng.choices(COMMON_KINDS, k=len(self.common) - 1)]
        rng.shuffle(ring)
        for index, kind in enumerate(ring):
            self.add(kind, self.common[index], self.common[index - 1])
        for _ in range(rng.randint(1, 3)):
            self.add(rng.choice(rng.choice([kinds, COMMON_KINDS])), *self.pair())
        if rng.random() < 0.5:
            rng.choice([half_wave, bridge, tuned, transistor, shunted_motor])(
                self, *rng.choice([("n1", "0"), self.pair()])
            )
        if self.frequencies and self.motors and "transistor" in self.kinds() and not self.stores:
            # Without one, this circuit would be averaged, which agrees only over whole cycles. That has its own test.
            self.add("capacitor", *self.pair())

    def kinds(self):
        return {device["type"] for device in self.devices.values()}

    def pair(self):
        return tuple(self.rng.sample(self.common, 2))

    def between(self, low, high):
        """Evenly on a logarithmic scale, to four digits."""
        return float(f"{low * (high / low) ** self.rng.random():.4g}")

    def moment(self, earliest=0.04):
        return round(self.rng.uniform(earliest, DURATION - 0.03), 5)

    def new_net(self):
        net = f"m{len(self.nets)}"
        self.nets[net] = []
        return net

    def add(self, kind, a, b):
        MAKERS[kind](self, a, b)

    def device(self, kind, ends, **settings):
        name = f"p{len(self.devices)}"
        self.devices[name] = {"type": kind, **settings}
        for terminal, net in ends.items():
            self.nets.setdefault(net, []).append(f"{name}.{terminal}")
        return name

    def by_the_track(self):
        return {"track": "line", "at": f"{40 + 8 * len(self.devices)} m"}

    def on_a_standing_train(self):
        self.trains.setdefault("standing", {**LOCOMOTIVE, "track": "line", "at": "20 m"})
        return {"train": "standing"}

    def scripted(self, name, a, b, closed, times, resistance=CONTACT):
        self.switches.append((name, a, b, closed, times, resistance))
        self.paths.append((name, a, b, (closed, times)))

    def main_branch(self, name, a, b, can_fail=True):
        """Adds an ammeter and perhaps a fault. Returns the node from which the part's own cards lead to b."""
        self.probes[name] = f"i(va{name})"
        self.cards.append(f"Va{name} {a} {name}x 0")
        mode = self.rng.choice(["open", "short"]) if can_fail and self.rng.random() < 0.12 else None
        time = self.moment()
        self.paths.append((name, a, b, (True, [time] if mode == "open" else [])))
        if mode:
            self.faults.append(f"{name}:{mode}@{time} s")
        if mode == "short":
            self.scripted(f"{name}s", a, b, False, [time])
        if mode == "open":
            self.switches.append((f"{name}o", f"{name}x", f"{name}y", True, [time], 1e-4))
            return f"{name}y"
        return f"{name}x"

    def feed(self, net, frequency):
        """A supply behind a key, which closes at any phase and may open and close again."""
        rng, plus = self.rng, self.new_net()
        volts, ohms = self.between(6, 24) * rng.choice([1, 1, -1]), self.between(0.5, 20)
        settings = {"alternating": True, "frequency": frequency} if frequency else {}
        name = self.device("supply", {"plus": plus, "minus": "0"}, voltage=volts, resistance=ohms, **settings)
        wave = f"SIN(0 {volts * math.sqrt(2)} {frequency})" if frequency else volts
        self.cards += [
            f"R{name} {self.main_branch(name, plus, '0', False)} {name}e {ohms}",
            f"V{name} {name}e 0 {wave}",
        ]
        if frequency:
            self.frequencies[name] = frequency
        times = [round(rng.uniform(0.001, 0.021), 5), *sorted(self.moment() for _ in range(rng.randint(0, 2)))]
        key = self.device("switch", {"com": plus, "no": net})
        self.actions += [{"at": f"{time} s", "do": f"{key} toggle"} for time in times]
        self.scripted(key, plus, net, False, times)

    def scenario(self):
        units = {"resistance": "ohm", "voltage": "V", "frequency": "Hz", "inductance": "H", "capacitance": "F"}
        devices = {
            name: {key: f"{value!r} {units[key]}" if key in units else value for key, value in device.items()}
            for name, device in self.devices.items()
        }
        return {
            "duration": f"{DURATION} s",
            "simulation": {"step": f"{MOTOR_STEP if self.motors else 0.01} s"},
            "tracks": self.tracks,
            "trains": self.trains,
            "devices": devices,
            "wires": {f"w{net}": ends for net, ends in self.nets.items() if len(ends) > 1},
            "actions": self.actions,
            "faults": self.faults,
        }

    def deck(self, contact_times, inductances, edge):
        """Takes each relay contact's switching times, and each electromagnet's inductance, from Lineside's run.

        A switch takes twice `edge` seconds to change over.
        """
        cards = list(self.cards)
        switches = list(self.switches)
        for contact, (a, b, closed) in self.relay_contacts.items():
            switches.append((contact.replace(".", ""), a, b, closed, contact_times[contact], CONTACT))
        for described in switches:
            cards += switch_cards(*described, edge=edge)
        for name, (start, b, ohms) in self.electromagnets.items():
            cards += winding_cards(name, start, b, ohms, inductances[name])
        return cards


def switch_cards(name, a, b, closed, times, resistance, *, edge):
    """The control voltage is the logarithm of its conductance, which ngspice follows better than a jump."""
    logarithm = {True: -math.log(resistance), False: math.log(1e-12)}
    levels = [f"0 {logarithm[closed]}"]
    for time in times:
        levels.append(f"{time - edge:.12f} {logarithm[closed]} {time + edge:.12f} {logarithm[not closed]}")
        closed = not closed
    return [f"Bs{name} {a} {b} I = v({a}, {b}) * exp(v(c{name}))", f"Vc{name} c{name} 0 PWL({' '.join(levels)})"]


def winding_cards(name, start, b, ohms, henries):
    return [f"R{name} {start} {name}w {ohms}", f"L{name} {name}w {b} {henries}", f"Rl{name} {name}w {b} {100 * ohms}"]


def resistive(circuit, kind, a, b, ohms, **settings):
    name = circuit.device(kind, {"a": a, "b": b}, **settings)
    circuit.cards.append(f"R{name} {circuit.main_branch(name, a, b)} {b} {ohms}")
    return name


def with_resistance(kind, low, high, settings=lambda circuit: {}):
    def make(circuit, a, b):
        ohms = circuit.between(low, high)
        resistive(circuit, kind, a, b, ohms, resistance=ohms, **settings(circuit))

    return make


def lead(kind, mounting):
    """A part that touches nothing here, and so is only its lead."""
    return lambda circuit, a, b: resistive(circuit, kind, a, b, CONTACT, **mounting(circuit))


def lamp(circuit, a, b):
    volts, watts = circuit.between(6, 24), circuit.between(0.3, 5)
    name = resistive(circuit, "lamp", a, b, volts**2 / watts, voltage=volts, power=f"{watts} W")
    circuit.coils.append(Coil(name, on=0.55 * watts / volts, off=0.45 * watts / volts))


def beam(circuit, a, b):
    """Its lamp is not wired, so the cell has only the daylight."""
    lit, daylight = circuit.between(100, 1e4), circuit.between(0.02, 0.9)
    settings = {"lit_resistance": f"{lit} ohm", "dark_resistance": f"{15 * lit} ohm", "daylight": daylight}
    resistive(circuit, "beam", a, b, 15 * lit / (1 + 14 * daylight), height="1 m", **settings, **circuit.by_the_track())


def steady(circuit, kind, a, b, ohms, **settings):
    """A resistance by the track. Its `short` replaces it, which its own ammeter would show, so it is not failed."""
    name = circuit.device(kind, {"a": a, "b": b}, height="1 m", **settings, **circuit.by_the_track())
    circuit.cards.append(f"R{name} {circuit.main_branch(name, a, b, can_fail=False)} {b} {ohms}")


def photocell(kind):
    def make(circuit, a, b):
        lit, lux, gamma = circuit.between(100, 1e4), circuit.between(5, 900), circuit.between(0.5, 1)
        settings = {"lit_resistance": f"{lit} ohm", "dark_resistance": f"{15 * lit} ohm", "room_light": f"{lux} lx"}
        steady(circuit, kind, a, b, 15 * lit / (1 + 14 * (lux / 300) ** gamma), gamma=gamma, aim="up", **settings)

    return make


def spotlight(circuit, a, b):
    """It shines at the sky, so that it lights no cell."""
    watts = circuit.between(0.5, 12)
    steady(circuit, "spotlight", a, b, 24**2 / watts, power=f"{watts} W", aim="up")


def powered_switch(kind, beside):
    """On a battery of its own, it is held on by what is `beside` it until that supply is cut."""

    def make(circuit, a, b):
        place, plus, time = circuit.by_the_track(), circuit.new_net(), circuit.moment()
        circuit.device(beside["type"], {}, **{key: value for key, value in beside.items() if key != "type"}, **place)
        circuit.device("supply", {"plus": plus, "minus": b}, voltage=5)
        name = circuit.device(kind, {"plus": plus, "minus": b, "out": a}, height="1 m", **place)
        circuit.faults.append(f"{name}:unpowered@{time} s")
        circuit.scripted(name, a, b, True, [time], 10)

    return make


OVERHEAD_MAGNET = {"type": "magnet", "axis": "upright", "height": "1.03 m"}
OVERHEAD_CARD = {"type": "casing", "length": "9 cm", "width": "9 cm", "thickness": "1 mm", "height": "1.005 m"}


def capacitor(circuit, a, b, farads=None):
    farads, ohms = farads or circuit.between(1e-9, 1e-2), circuit.between(0.05, 5)
    name = circuit.device("capacitor", {"a": a, "b": b}, capacitance=farads, resistance=ohms)
    circuit.cards += [f"R{name} {circuit.main_branch(name, a, b)} {name}c {ohms}", f"C{name} {name}c {b} {farads}"]
    circuit.stores = True


def wound(circuit, kind, a, b, ohms, henries, ends=(), **settings):
    name = circuit.device(kind, {"a": a, "b": b, **dict(ends)}, resistance=ohms, inductance=henries, **settings)
    circuit.cards += winding_cards(name, circuit.main_branch(name, a, b), b, ohms, henries)
    circuit.probes[name] = f"i(l{name})"
    circuit.stores = True
    return name


def coil(circuit, a, b):
    wound(circuit, "coil", a, b, circuit.between(5, 500), circuit.between(0.01, 3))


def electromagnet(circuit, a, b):
    amperes = circuit.between(0.1, 2)
    name = circuit.device("electromagnet", {"a": a, "b": b}, current=f"{amperes} A", **circuit.by_the_track())
    circuit.electromagnets[name] = circuit.main_branch(name, a, b), b, 24 / amperes
    circuit.probes[name] = f"i(l{name})"
    circuit.stores = True


def solenoid(kind, extra=lambda circuit: {}, has_contacts=False):
    def make(circuit, a, b):
        ohms = circuit.between(30, 600)
        pick_up = circuit.between(1, 8) / ohms
        acts = Coil("", pick_up, pick_up * circuit.between(0.2, 0.7), circuit.between(0.003, 0.015), 0.004)
        settings = {"pick_up": f"{acts.on} A", "drop_out": f"{acts.off} A", "operate_time": f"{acts.operate_time} s"}
        settings["release_time"] = f"{acts.release_time} s"
        if kind == "timed-relay":
            on_delay, off_delay = circuit.between(0.005, 0.04), circuit.between(0.005, 0.04)
            settings |= {"on_delay": f"{on_delay} s", "off_delay": f"{off_delay} s"}
            acts.operate_time += on_delay
            acts.release_time += off_delay
        ends = dict(zip(("com1", "no1", "nc1"), circuit.rng.sample(circuit.common, 3), strict=True))
        if has_contacts:
            # Its back contact goes through a load, or it would mostly short out the circuit.
            loaded = ends["nc1"]
            ends["nc1"] = circuit.new_net()
            circuit.add("resistor", ends["nc1"], loaded)
        henries = ohms * circuit.between(5e-4, 0.02)
        settings |= extra(circuit)
        acts.name = wound(circuit, kind, a, b, ohms, henries, ends if has_contacts else (), **settings)
        circuit.coils.append(acts)
        for side in ("no1", "nc1") if has_contacts else ():
            contact = f"{acts.name}.{side}"
            circuit.relay_contacts[contact] = ends["com1"], ends[side], side == "nc1"
            circuit.paths.append((contact, ends["com1"], ends[side], contact))

    return make


def diode(circuit, a, b):
    saturation, ideality, ohms = circuit.between(1e-13, 1e-7), circuit.between(1, 2), circuit.between(0.02, 2)
    settings = {"saturation_current": f"{saturation} A", "ideality": ideality, "resistance": ohms}
    name = circuit.device("diode", {"a": a, "b": b}, **settings)
    start = circuit.main_branch(name, a, b)
    circuit.cards += [
        f"D{name} {start} {b} d{name}",
        f".model d{name} D(IS={saturation} N={ideality} RS={ohms})",
        f"R{name} {start} {b} 1e9",
    ]


def transistor(circuit, a, b):
    """A stage from a to b: a load, the transistor, and a resistor to its base."""
    rng, collector, base = circuit.rng, circuit.new_net(), circuit.new_net()
    circuit.add(rng.choice(["resistor", "lamp", "relay", "coil"]), a, collector)
    with_resistance("resistor", 500, 5e4)(circuit, rng.choice(circuit.common), base)
    polarity, gain = rng.choice(["npn", "pnp"]), circuit.between(30, 300)
    saturation = circuit.between(1e-14, 1e-6)
    ends = {"collector": collector, "base": base, "emitter": b}
    name = circuit.device("transistor", ends, polarity=polarity, gain=gain, saturation_current=f"{saturation} A")
    circuit.cards += [
        f"Q{name} {collector} {base} {b} q{name}",
        f".model q{name} {polarity}(IS={saturation} BF={gain} BR=5)",
        f"Rc{name} {collector} {base} 1e9",
        f"Re{name} {b} {base} 1e9",
    ]
    circuit.paths += [(f"{name}c", collector, base, (True, [])), (f"{name}e", b, base, (True, []))]


def motor(circuit, a, b):
    """Its back EMF is a node whose capacitance is the train's inertia, drained by friction that sticks at rest."""
    ohms, gear, inertia = circuit.between(14, 40), circuit.between(18, 30), circuit.between(5e-7, 15e-7)
    running = circuit.between(0.03, 0.12)
    starting = running * circuit.between(1, 1.8)
    train = f"loco{len(circuit.motors)}"
    circuit.trains[train] = {**LOCOMOTIVE, "track": "line", "at": f"{2 + 2 * len(circuit.motors)} m"}
    settings = {"running_current": f"{running} A", "starting_current": f"{starting} A", "inertia": f"{inertia} kg m²"}
    name = circuit.device("motor", {"a": a, "b": b}, train=train, resistance=ohms, gear_ratio=gear, **settings)
    gearing = gear / WHEEL_RADIUS
    constant = 0.008 * gearing
    mass = LOCOMOTIVE_MASS + inertia * gearing**2
    emf = f"v(emf{name})"
    friction = f"({running} + {starting - running} * exp(-({emf} / 1e-3) * ({emf} / 1e-3))) * tanh({emf} / 4e-5)"
    circuit.cards += [
        f"R{name} {circuit.main_branch(name, a, b)} {name}e {ohms}",
        f"E{name} {name}e {b} emf{name} 0 1",
        f"F{name} 0 emf{name} Va{name} 1",
        f"C{name} emf{name} 0 {mass / constant**2}",
        f"B{name} emf{name} 0 I = {friction}",
    ]
    circuit.motors[name] = train, constant, constant * starting / mass
    return train


def wheel_pickup(circuit, a, b):
    """A motor that is fed through the rails of a track of its own."""
    track = f"track{len(circuit.tracks)}"
    circuit.tracks[track] = {"gauge": "H0", "y": f"{3 * len(circuit.tracks)} m", "segments": [{"straight": "9 m"}]}
    right, left = circuit.new_net(), circuit.new_net()
    train = motor(circuit, right, left)
    circuit.trains[train]["track"] = track
    circuit.device("wheel-pickup", {"a": right, "b": left}, train=train)
    for conductor, feed, wheels in (("right", a, right), ("left", b, left)):
        name = circuit.device("fed-rail", {"a": feed}, track=track, at="0 m", conductor=conductor)
        circuit.cards.append(f"R{name} {circuit.main_branch(name, feed, wheels, False)} {wheels} {0.05 + CONTACT}")


def switch(circuit, a, b):
    closed, times = circuit.rng.random() < 0.5, sorted(circuit.moment() for _ in range(2))
    back = circuit.new_net()
    circuit.add("resistor", back, b)
    name = circuit.device("switch", {"com": a, "no": b, "nc": back}, closed=closed)
    circuit.actions += [{"at": f"{time} s", "do": f"{name} toggle"} for time in times]
    circuit.scripted(name, a, b, closed, times)
    circuit.scripted(f"{name}b", a, back, not closed, times)


def button(circuit, a, b):
    time, held = circuit.moment(), circuit.between(0.002, 0.05)
    name = circuit.device("button", {"com": a, "no": b})
    circuit.actions.append({"at": f"{time} s", "do": f"{name} press {held} s"})
    circuit.scripted(name, a, b, False, [time, time + held])


def reed(circuit, a, b, kind="reed", **settings):
    """It is held closed by a magnet, which is then lost."""
    place, time = circuit.by_the_track(), circuit.moment()
    magnet = circuit.device("magnet", {}, height="0 mm", **place)
    name = circuit.device(kind, {"a": a, "b": b}, height="10 mm", **place, **settings)
    circuit.faults.append(f"{magnet}:missing@{time} s")
    circuit.scripted(name, a, b, True, [time + 1e-4])


def rail_section(circuit, a, b):
    """A train stands on it until the rails rust."""
    circuit.on_a_standing_train()
    ohms, time = circuit.between(0.05, 5), circuit.moment()
    name = circuit.device("rail-section", {"a": a, "b": b}, track="line", at="19 m", length="2 m", shunt=f"{ohms} ohm")
    circuit.faults.append(f"{name}:open@{time} s")
    circuit.scripted(name, a, b, True, [time], ohms)


def leaky_rails(circuit, a, b):
    """A line from a to b, with its far end loaded. In ngspice it is a ladder, and rail a breaks in its middle."""
    far, time = circuit.new_net(), circuit.moment()
    circuit.add("resistor", far, b)
    along, across, rungs = circuit.between(0.5, 20), circuit.between(20, 500), 20
    losses = {"rail_resistance": f"{along} ohm/m", "ballast": f"{across} ohm m"}
    name = circuit.device("rail-section", {"a": a, "b": b, "far_a": far}, **losses, **length_of_rail(circuit))
    circuit.faults.append(f"{name}:broken-rail@{time} s")
    for rail, start, end in (("a", a, far), ("b", b, f"{name}end")):
        nodes = [start, *(f"{name}{rail}{rung}" for rung in range(1, rungs)), end]
        for rung, (one, other) in enumerate(pairwise(nodes)):
            if (rail, rung) == ("a", rungs // 2):
                circuit.switches.append((f"{name}k", one, f"{name}k", True, [time], 1e-4))
                one = f"{name}k"
            circuit.cards.append(f"R{name}{rail}{rung} {one} {other} {along / 2 / rungs}")
            for index, node in enumerate((one, other)):
                circuit.cards.append(f"R{name}{rail}{rung}e{index} {node} {name}earth {across * rungs}")
    circuit.paths += [(f"{name}{one}{other}", one, other, (True, [])) for one, other in ((a, b), (a, far), (b, far))]


def point_drive(kind, first, second):
    def make(circuit, a, b):
        ohms = circuit.between(4, 200)
        henries = ohms * circuit.between(5e-4, 0.01)
        settings = {"drives": turnout(circuit, {}), "resistance": ohms, "inductance": henries}
        name = circuit.device(kind, {first: a, second: b}, **settings)
        circuit.cards += winding_cards(name, a, b, ohms, henries)
        circuit.paths.append((name, a, b, (True, [])))
        circuit.stores = True

    return make


def disc(circuit):
    return circuit.device("disc", {}, **circuit.by_the_track())


def limit_switch(circuit, a, b):
    time = circuit.moment()
    name = circuit.device("limit-switch", {"a": a, "b": b}, worked_by=disc(circuit))
    circuit.faults.append(f"{name}:short@{time} s")
    circuit.scripted(name, a, b, False, [time])


def turnout(circuit, ends, **settings):
    name = circuit.device("points", ends, **circuit.by_the_track(), **settings)
    circuit.tracks[f"branch{name}"] = {"leaves": name, "gauge": "H0", "segments": [{"shift": "50 mm", "over": "0.5 m"}]}
    return name


def points(circuit, a, b):
    time, throw = circuit.moment(), circuit.between(0.005, 0.05)
    other = circuit.new_net()
    circuit.add("resistor", other, b)
    name = turnout(circuit, {"com": a, "normal": b, "reverse": other}, throw_time=f"{throw} s")
    circuit.actions.append({"at": f"{time} s", "do": f"{name} throw"})
    circuit.scripted(name, a, b, True, [time])
    circuit.scripted(f"{name}r", a, other, False, [time + throw])


def smoothed_load(circuit, a, b):
    capacitor(circuit, a, b, circuit.between(1e-5, 5e-3))
    circuit.add(circuit.rng.choice(["resistor", "relay", "lamp", "motor"]), a, b)


def half_wave(circuit, a, b):
    output = circuit.new_net()
    diode(circuit, a, output)
    smoothed_load(circuit, output, b)


def bridge(circuit, a, b):
    plus, minus = circuit.new_net(), circuit.new_net()
    for side in (a, b):
        diode(circuit, side, plus)
        diode(circuit, minus, side)
    smoothed_load(circuit, plus, minus)


def tuned(circuit, a, b):
    """A coil and a capacitor in series, which resonate near the mains frequency."""
    middle, henries = circuit.new_net(), circuit.between(0.1, 3)
    wound(circuit, "coil", a, middle, henries * circuit.between(20, 100), henries)
    capacitor(circuit, middle, b, 1 / (henries * (math.tau * circuit.between(40, 70)) ** 2))


def shunted_motor(circuit, a, b):
    motor(circuit, a, b)
    circuit.add(circuit.rng.choice(["capacitor", "capacitor", "coil", "diode", "motor", "resistor"]), a, b)


def length_of_rail(circuit):
    return {**circuit.by_the_track(), "length": "1 m"}


MAKERS = {
    "beam": beam,
    "bimetal": with_resistance("bimetal", 40, 200),
    "brake-valve": solenoid("brake-valve", RandomCircuit.on_a_standing_train),
    "button": button,
    "capacitor": capacitor,
    "coil": coil,
    "conductor-rail": with_resistance("conductor-rail", 0.02, 5, length_of_rail),
    "counter": solenoid("counter"),
    "diode": diode,
    "electromagnet": electromagnet,
    "fed-rail": with_resistance("fed-rail", 0.02, 5, length_of_rail),
    "hall-sensor": powered_switch("hall-sensor", OVERHEAD_MAGNET),
    "hanging-contact": lead("hanging-contact", RandomCircuit.by_the_track),
    "horn": solenoid("horn"),
    "impulse-relay": solenoid("impulse-relay", has_contacts=True),
    "knife": solenoid("knife", RandomCircuit.by_the_track),
    "lamp": lamp,
    "limit-switch": limit_switch,
    "motor": motor,
    "photoresistor": photocell("photoresistor"),
    "point-motor": point_drive("point-motor", "a", "b"),
    "point-solenoid": point_drive("point-solenoid", "reverse", "com"),
    "points": points,
    "points-lock": solenoid("points-lock", lambda circuit: {"locks": turnout(circuit, {})}),
    "polarised-receiver": partial(reed, kind="polarised-receiver", axis="across", pole="south"),
    "puller": solenoid("puller", lambda circuit: {"pulls": disc(circuit)}),
    "rail-section": rail_section,
    "rail-section with losses": leaky_rails,
    "reed": reed,
    "reflective-sensor": powered_switch("reflective-sensor", OVERHEAD_CARD),
    "relay": solenoid("relay", has_contacts=True),
    "resistor": with_resistance("resistor", 5, 1e4),
    "roof-bar": lead("roof-bar", RandomCircuit.on_a_standing_train),
    "selenium-cell": photocell("selenium-cell"),
    "shoe": lead("shoe", RandomCircuit.on_a_standing_train),
    "signal": solenoid("signal", RandomCircuit.by_the_track),
    "spotlight": spotlight,
    "switch": switch,
    "timed-relay": solenoid("timed-relay", has_contacts=True),
    "traction-control": solenoid("traction-control", RandomCircuit.on_a_standing_train),
    "transistor": transistor,
    "trip-arm": solenoid("trip-arm", RandomCircuit.by_the_track),
    "wheel-pickup": wheel_pickup,
}
"""Each adds a part between two nets. Every circuit also has a supply."""
COMMON_KINDS = ["resistor", "resistor", "lamp", "capacitor", "capacitor", "coil", "diode", "diode", "relay"]
