"""How each kind of part finds a place in a generated scenario.

To add a part, write a function that puts it in a `Draft`, and name the kinds that it uses:

    @load("horn")
    def horn(draft):
        return ends(draft.add("horn"))

A `contact` returns two terminals that it joins at times, and a `load` two that it is fed by. An `extra` returns
nothing. `needs` says which drafts it suits, and `weight` makes one that is slow to simulate rarer.
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from generated.drafts import seconds

CONTACTS, LOADS, EXTRAS = [], [], []
FIRST_AXLE = 2.0
"""About how far behind a train's front its first wheel is."""


class Recipe(NamedTuple):
    build: Callable
    kinds: tuple[str, ...]
    needs: tuple[Callable, ...]
    weight: float


def _listed_in(recipes):
    def declare(*kinds, needs=(), weight=1.0):
        def register(build):
            recipes.append(Recipe(build, kinds, tuple(needs), weight))
            return build

        return register

    return declare


contact, load, extra = _listed_in(CONTACTS), _listed_in(LOADS), _listed_in(EXTRAS)


def use(draft, recipes):
    """Adds one of the recipes that suit the draft."""
    suited = [recipe for recipe in recipes if all(need(draft) for need in recipe.needs)]
    if not suited:
        return None
    (recipe,) = draft.rng.choices(suited, [recipe.weight for recipe in suited])
    return recipe.build(draft)


def ends(name, first="a", second="b"):
    return f"{name}.{first}", f"{name}.{second}"


def train(draft):
    return bool(draft.trains)


def no_train(draft):
    return not draft.trains


def full_size(draft):
    return draft.scale == 1


def model(draft):
    return draft.scale != 1


def straight(draft):
    return draft.shape != "curved"


def without(kind):
    """For parts of which two would stand in each other's way."""
    return lambda draft: all(device["type"] != kind for device in draft.devices.values())


def rated(draft):
    """Now and then, a rating that the usual loads come near."""
    if draft.chance(0.85):
        return {}
    rating = draft.between(0.03, 0.3)
    return {"rating": f"{rating:.4f} A"} | draft.pick({}, {"welds_at": f"{1.5 * rating:.4f} A"})


@contact("switch")
def switch(draft):
    key = draft.add("switch", closed=draft.chance(0.4), bounces=draft.pick(0, 0, 2), **rated(draft))
    for _ in range(draft.pick(1, 2, 3)):
        draft.do(f"{key} toggle")
    return ends(key, "com", "no")


@contact("button", weight=0.5)
def button(draft):
    key = draft.add("button", sealed=draft.chance(0.3), **rated(draft))
    draft.do(f"{key} press {seconds(draft.between(0.02, 0.6))}")
    return ends(key, "com", draft.pick("no", "nc"))


@extra("supply", "diode", "capacitor", weight=0.1)
def rectified_lamp(draft):
    diode, smoothing = draft.add("diode"), draft.add("capacitor", capacitance="470 uF")
    first, second = ends(draft.add("lamp"))
    draft.join(first, f"{smoothing}.a")
    draft.join(second, f"{smoothing}.b")
    draft.feed(switch(draft), ends(diode), (first, second), alternating=True)


@extra("supply", weight=0.4)
def lamp_on_mains(draft):
    draft.feed(switch(draft), ends(draft.add("lamp")), alternating=True)


@contact("reed", "magnet", needs=[train, without("reed")], weight=0.7)
def reed_and_magnet(draft):
    back, offset = draft.between(0.2, 1.0), draft.pick(0.0, 0.2)
    if model(draft):
        magnet = {"length": "4 mm", "width": "2 mm", "thickness": "3 mm", "remanence": draft.pick("N42", "-N38SH")}
        reed = {"pull_in": "15 AT", "length": "12 mm"}
        magnet["temperature"] = draft.pick("20 °C", "60 °C")
        reed |= draft.pick({}, {"blades": "16 mm"})
        high, low = draft.between(0.4, 0.6), -0.13
    else:
        magnet, reed = {}, draft.pick({}, {"blades": "70 mm"}) | rated(draft)
        high, low = draft.between(0.05, 0.08), 0.0
    ahead = draft.somewhere() - back
    if draft.chance(0.7):
        carried, fixed = draft.on_train(back, offset, high), draft.by_track(ahead, offset, low)
        draft.add("magnet", carried, **magnet)
        return ends(draft.add("reed", fixed, **reed))
    draft.add("magnet", draft.by_track(ahead, offset, low), **magnet)
    return ends(draft.add("reed", draft.on_train(back, offset, (high - low) * 0.6 + low), **reed))


@contact("reed", "electromagnet", needs=[full_size, without("reed")], weight=0.35)
def reed_over_coil(draft):
    coil = draft.add("electromagnet", draft.by_track(draft.somewhere() - 0.5))
    draft.feed(switch(draft), ends(coil))
    height = draft.between(0.025, 0.05)
    mounting = draft.on_train(0.5, height=height) if draft.trains else draft.by_track(-0.5, height=height)
    return ends(draft.add("reed", mounting, **draft.pick({}, {"blades": "60 mm"})))


@contact("polarised-receiver", "magnet", needs=[train, full_size, without("polarised-receiver")], weight=0.4)
def receiver_over_poles(draft):
    ahead = draft.somewhere() - 0.6
    for beyond in (0.0, 0.4):
        draft.add("magnet", draft.by_track(ahead + beyond), axis="upright", remanence=draft.pick("Y30", "-Y30"))
    settings = draft.pick({}, {"blades": "50 mm"}, {"latching": True, "held": draft.chance(0.5)})
    mounting = draft.on_train(0.5, height=draft.between(0.06, 0.08))
    return ends(draft.add("polarised-receiver", mounting, pole=draft.pick("north", "south"), **settings))


def _beam(draft, mounting, **settings):
    beam = draft.add("beam", mounting, lit_resistance="20 ohm", dark_resistance="50 kohm", lag="2 ms", **settings)
    draft.feed(ends(beam, "lamp_a", "lamp_b"))
    return ends(beam)


@contact("beam", "knife", needs=[no_train, without("beam")], weight=0.15)
def knife_in_standing_beam(draft):
    travel = {"rise_time": seconds(draft.between(0, 0.3)), "fall_time": seconds(draft.pick(0, 0.1))}
    knife = draft.add("knife", draft.by_track(0, height=0.13), **travel)
    draft.feed(switch(draft), ends(knife))
    return _beam(draft, draft.by_track(0, height=0.1))


@contact("beam", "knife", needs=[train, full_size, straight, without("beam")], weight=0.06)
def cab_beam_and_knife(draft):
    knife = draft.add("knife", draft.by_track(draft.somewhere(), offset=2.0, height=1.0))
    draft.feed(switch(draft), ends(knife))
    return _beam(draft, draft.on_train(0.0, offset=2.0, height=0.96))


@contact("beam", "mesh", needs=[train, full_size, straight, without("beam")], weight=0.04)
def plate_through_beam(draft):
    file = str(Path(__file__).with_name("plate.obj"))
    draft.add("mesh", draft.on_train(0.0, offset=2.5, height=1.0), file=file, unit="1 m")
    return _beam(draft, draft.by_track(draft.somewhere(), offset=2.5, height=1.0))


@contact("beam", needs=[train, straight, without("beam")], weight=0.03)
def beam_across_track(draft):
    sizes = {"gap": 6.0, "aperture": 0.15, "tube_length": 0.5, "tube_diameter": 0.3}
    mounting = draft.by_track(draft.somewhere(), height=2.0)
    return _beam(draft, mounting, **{name: draft.length(size) for name, size in sizes.items()})


def _powered(draft, name):
    """Its output, which is fed through a resistor."""
    draft.devices[name]["rating"] = draft.pick("1 A", "1 A", "50 mA")
    draft.feed(ends(name, "plus", "minus"), voltage=draft.pick(5, 12))
    resistor = draft.add("resistor", resistance="100 ohm")
    draft.join(f"{resistor}.b", f"{name}.out")
    return f"{resistor}.a", f"{name}.minus"


@contact("hall-sensor", "magnet", needs=[train, without("magnet"), without("reed")], weight=0.6)
def hall_and_magnet(draft):
    back, offset = draft.between(0.2, 1.0), draft.pick(0.0, 0.2)
    magnet = {"axis": "upright", "remanence": draft.pick("1.3 T", "1.3 T", "-1.3 T")}
    high, low = draft.between(0.07, 0.09), 0.0
    if model(draft):
        magnet |= {"diameter": "4 mm", "thickness": "2 mm"}
        high, low = draft.between(0.45, 0.55), -0.09
    ahead, response = draft.somewhere() - back, draft.pick("one-pole", "either-pole", "latching")
    if draft.chance(0.7):
        draft.add("magnet", draft.on_train(back, offset, high), **magnet)
        return _powered(draft, draft.add("hall-sensor", draft.by_track(ahead, offset, low), response=response))
    draft.add("magnet", draft.by_track(ahead, offset, low), **magnet)
    return _powered(draft, draft.add("hall-sensor", draft.on_train(back, offset, high * 0.6), response=response))


@contact("reflective-sensor", "casing", needs=[train, straight, without("reflective-sensor")], weight=0.2)
def label_over_reflective_sensor(draft):
    """Sizes that the sensor sets are the same at any scale."""
    gap = draft.between(0.005, 0.011) * draft.scale
    label = {"length": f"{draft.between(4, 30):.3f} mm", "width": "12 mm", "thickness": "0.5 mm"}
    draft.add(
        "casing", draft.on_train(0.0, 2.6, 1.0 + gap), colour=draft.pick("#ffffff", "#ffffff", "#202020"), **label
    )
    return _powered(draft, draft.add("reflective-sensor", draft.by_track(draft.somewhere(), 2.6, 1.0)))


_STRONG_CELL = {"lit_resistance": "20 ohm", "dark_resistance": "50 kohm"}


@contact("photoresistor", needs=[train, without("photoresistor")], weight=0.05)
def photoresistor_between_the_rails(draft):
    return ends(draft.add("photoresistor", draft.by_track(draft.somewhere(), height=-0.1), **_STRONG_CELL))


@contact("photoresistor", needs=[no_train], weight=0.2)
def photoresistor_in_a_dimmed_room(draft):
    cell = draft.add("photoresistor", draft.by_track(0), **_STRONG_CELL)
    for _ in range(draft.pick(1, 2)):
        draft.do(f"{cell} dim {draft.pick(0, 30, 500)} lx")
    return ends(cell)


@contact("selenium-cell", "spotlight", needs=[straight, without("spotlight")], weight=0.25)
def cell_and_spotlight(draft):
    ahead = draft.somewhere()
    inner = draft.on_train(0.0, 2.0, 1.5) if draft.trains else draft.by_track(ahead, 2.0, 1.5)
    ways = [(inner, draft.side("left")), (draft.by_track(ahead, 3.0, 1.5), draft.side("right"))]
    draft.rng.shuffle(ways)
    (lamp_place, lamp_aim), (cell_place, cell_aim) = ways
    light = {"intensity": f"{600 / draft.scale**2:.6f} cd", "spread": f"{draft.between(3, 20):.2f} deg"}
    lamp = draft.add("spotlight", lamp_place, aim=lamp_aim, diameter=draft.length(0.1), **light)
    draft.feed(*([switch(draft)] if draft.chance(0.5) or not draft.trains else []), ends(lamp))
    return ends(draft.add("selenium-cell", cell_place, aim=cell_aim, diameter=draft.length(0.04), **_STRONG_CELL))


@contact("rail-section", needs=[train], weight=2)
def rail_section(draft):
    mounting = draft.by_track(draft.somewhere() - draft.pick(FIRST_AXLE, FIRST_AXLE, 8))
    return ends(draft.add("rail-section", mounting, length=draft.length(draft.between(0.6, 8))))


@load("rail-section", needs=[train], weight=2)
def track_circuit(draft):
    """A relay at one end of leaky rails, which are as lossy as a far longer section's."""
    metres = draft.between(2, 12)
    length = metres / draft.scale
    rails = draft.add(
        "rail-section",
        draft.by_track(draft.somewhere() - draft.pick(FIRST_AXLE, 8)),
        length=draft.length(metres),
        break_at=draft.length(draft.between(0.1, 0.9) * metres),
        ballast=f"{draft.between(100, 3000) * length:.6f} ohm m",
        rail_resistance=f"{draft.pick(0, 2, 10) / length:.6f} ohm/m",
        shunt=draft.pick("0.5 ohm", "8 ohm"),
    )
    if draft.chance(0.4):
        resistors = {"resistor_axles": draft.pick([1], [2], [1, 2]), "axle_resistance": draft.pick("3 ohm", "1 kohm")}
        draft.trains["train"] |= resistors
    if draft.chance(0.3):
        draft.faults.append(f"{rails}:broken-rail@{draft.time()}")
    near, far = draft.pick((("a", "b"), ("far_a", "far_b")), (("far_a", "far_b"), ("a", "b")))
    feed, listening = draft.add("resistor", resistance="40 ohm"), draft.add("relay", poles=1, inductance="0.1 H")
    draft.join(f"{feed}.b", f"{rails}.{near[0]}")
    for end, rail in zip(ends(listening), ends(rails, *far), strict=True):
        draft.join(end, rail)
    return f"{feed}.a", f"{rails}.{near[1]}"


@contact("conductor-rail", "shoe", needs=[train, without("shoe")])
def shoe_on_rail(draft):
    length = draft.length(draft.between(0.6, 5))
    rail = draft.add("conductor-rail", draft.by_track(draft.somewhere() - 1, -1.3, 0.1), length=length)
    shoe = draft.add("shoe", draft.on_train(1.0, -1.3, 0.1), width=draft.length(0.16), travel=draft.length(0.08))
    return f"{rail}.a", f"{shoe}.a"


@contact("roof-bar", "hanging-contact", needs=[train, full_size, straight, without("roof-bar")], weight=0.1)
def bar_under_contact(draft):
    bar = draft.add("roof-bar", draft.on_train(1.0, 0.55, 4.5), length="1 m", ramp="40 %")
    shoe = draft.add("hanging-contact", draft.by_track(draft.somewhere(), 0.55, 4.5 - draft.between(0.015, 0.03)))
    return f"{shoe}.a", f"{bar}.a"


@load("trip-arm", "tripcock", needs=[train, full_size, straight, without("tripcock")], weight=0.3)
def trip_arm(draft):
    draft.add("tripcock", draft.on_train(0.2, -1.05, 0.05))
    return ends(draft.add("trip-arm", draft.by_track(draft.somewhere(), -1.05, draft.between(0.1, 0.14))))


def _pedal(draft, ahead):
    return draft.add("pedal", draft.by_track(ahead, -0.021, -0.013), rail=draft.side("left"))


@contact("pedal", "limit-switch", "latch", needs=[train, full_size, straight, without("pedal")], weight=0.15)
def pedal(draft):
    ahead = draft.somewhere() - 1
    name = _pedal(draft, ahead)
    if draft.chance(0.5):
        draft.add("latch", draft.by_track(ahead), holds=name)
    return ends(draft.add("limit-switch", worked_by=name))


@extra("pedal", "elastic-coupling", "pull-wire", "hydraulic-link", "disc",
       needs=[train, full_size, straight, without("pedal")], weight=0.2)  # fmt: skip
def pedal_and_disc(draft):
    ahead = draft.somewhere() - 1
    spring = draft.add("elastic-coupling", draft.by_track(ahead, height=-0.6), pulled_by=_pedal(draft, ahead))
    disc = draft.add("disc", draft.by_track(ahead + 60, 2.3), damper_time="1 s", stops_trains=False)
    draft.add(draft.pick("pull-wire", "hydraulic-link"), pulled_by=spring, pulls=disc)


@load("puller", "disc", needs=[full_size], weight=0.25)
def pulled_disc(draft):
    disc = draft.add("disc", draft.by_track(draft.between(20, 60), 2.3), damper_time=draft.pick("0.5 s", "10 s"))
    return ends(draft.add("puller", pulls=disc))


@load("lamp", "horn", "counter", "coil", weight=2)
def indicator(draft):
    return ends(draft.add(draft.pick("lamp", "lamp", "horn", "counter", "coil")))


@load("relay", "timed-relay", "impulse-relay", weight=2)
def relay(draft):
    kind = draft.pick("relay", "timed-relay", "impulse-relay")
    delays = {"on_delay": seconds(draft.between(0, 0.3)), "off_delay": seconds(draft.between(0, 0.5))}
    name = draft.add(kind, poles=1, **rated(draft), **(delays if kind == "timed-relay" else {}))
    draft.feed(ends(name, "com1", draft.pick("no1", "nc1")), use(draft, LOADS))
    return ends(name)


@load("resistor", "capacitor")
def slowed_relay(draft):
    resistor = draft.add("resistor", resistance="60 ohm")
    capacitor = draft.add("capacitor", capacitance=f"{draft.pick(100, 1000, 10000)} uF")
    first, second = ends(draft.add("relay", poles=1))
    draft.join(f"{resistor}.b", first, f"{capacitor}.a")
    draft.join(second, f"{capacitor}.b")
    return f"{resistor}.a", second


@load("diode", weight=0.15)
def relay_with_diode(draft):
    first, second = ends(draft.add("relay", poles=1))
    diode = draft.add("diode")
    draft.join(first, f"{diode}.b")
    draft.join(second, f"{diode}.a")
    return first, second


@load("transistor", weight=0.3)
def lamp_on_transistor(draft):
    transistor, lamp = draft.add("transistor"), draft.add("lamp")
    resistor = draft.add("resistor", resistance="4.7 kohm")
    draft.join(f"{transistor}.base", f"{resistor}.a")
    draft.join(f"{transistor}.collector", f"{lamp}.a")
    draft.join(f"{lamp}.b", f"{resistor}.b")
    return f"{transistor}.emitter", f"{lamp}.b"


@load("bimetal", weight=0.5)
def bimetal(draft):
    strip = draft.add("bimetal", cooling="0.5 s", resistance="10 ohm", make_gap="1 mm", break_gap="2 mm")
    draft.feed(ends(strip, "make_a", "make_b"), indicator(draft))
    return ends(strip)


@load("signal", weight=1.5)
def signal(draft):
    return ends(draft.add("signal", draft.by_track(draft.pick(5.5, draft.between(8, 60)), 2.5)))


@load("signal-head", weight=0.5)
def signal_head(draft):
    green, red, changeover = draft.add("lamp"), draft.add("lamp"), draft.add("relay", poles=2)
    draft.add("signal-head", draft.by_track(draft.between(5, 60), 2.5), green=green, red=red)
    draft.feed(ends(changeover, "com1", "no1"), ends(green))
    draft.feed(ends(changeover, "com2", "nc2"), ends(red))
    return ends(changeover)


@load("brake-valve", needs=[train], weight=3)
def brake_valve(draft):
    return ends(draft.add("brake-valve", {"train": "train"}, vents_when=draft.pick("fed", "fed", "dead")))


@load("traction-control", needs=[train])
def traction_control(draft):
    return ends(draft.add("traction-control", {"train": "train"}))


@load("horn", needs=[train], weight=0.5)
def cab_horn(draft):
    return ends(draft.add("horn", {"train": "train"}, warns_driver=True))


@extra("motor", "wheel-pickup", "fed-rail", needs=[train, model], weight=4)
def motor_on_fed_rails(draft):
    draft.trains["train"]["driver"] = "scripted"
    motor, pickup = draft.add("motor", {"train": "train"}), draft.add("wheel-pickup", {"train": "train"})
    right, left = ends(pickup, "b", "a") if draft.view.mirrored else ends(pickup)
    draft.join(right, f"{motor}.a")
    draft.join(left, f"{motor}.b")
    live = draft.add("fed-rail", draft.by_track(0), conductor=draft.side("right"))
    common = draft.add("fed-rail", draft.by_track(0), conductor=draft.side("left"))
    dead = {"conductor": draft.side("right"), "length": draft.length(draft.between(5, 20))}
    draft.add("fed-rail", draft.by_track(draft.somewhere() - FIRST_AXLE), **dead)
    if draft.chance(0.4):
        suppressor = draft.add("capacitor", capacitance=draft.pick("100 nF", "470 uF"))
        draft.join(right, f"{suppressor}.a")
        draft.join(left, f"{suppressor}.b")
    draft.feed(switch(draft), (f"{live}.a", f"{common}.a"), voltage=draft.pick(6, 9))


def _point_drive(draft, name):
    currents = draft.pick({}, {"starting_current": "0.5 A", "current": "1.5 A"})
    if draft.chance(0.5):
        motor = draft.add("point-motor", drives=name, throw_time=seconds(draft.between(0.05, 0.4)), **currents)
        draft.feed(switch(draft), ends(motor, *draft.pick("ab", "ba")), voltage=draft.pick(8, 15, 24))
        return
    pull = {"throw_time": seconds(draft.between(0.02, 0.3)), "over_centre": draft.chance(0.6), "longest_feed": "0.5 s"}
    solenoid = draft.add("point-solenoid", drives=name, **pull, **currents)
    for side in ("normal", "reverse"):
        draft.feed(button(draft), ends(solenoid, side, "com"), voltage=draft.pick(6, 12, 16))


@extra("points", "points-lock", "point-motor", "point-solenoid", needs=[straight], weight=2)
def points(draft):
    lie = draft.pick("normal", "reverse")
    name = draft.add("points", draft.place(draft.somewhere() + draft.view.along), lie=lie, throw_time="0.2 s")
    bend = {"arc": draft.length(100), "radius": draft.length(400), "turn": draft.side("left")}
    draft.tracks["branch"] = {"leaves": name, "gauge": draft.gauge, "segments": [bend | {"gradient": draft.gradient}]}
    driven = draft.chance(0.6)
    if driven:
        _point_drive(draft, name)
    if not driven or draft.chance(0.3):
        draft.do(f"{name} throw")
    draft.feed(ends(name, "com", "normal"), indicator(draft))
    if draft.chance(0.4):
        draft.feed(switch(draft), ends(draft.add("points-lock", locks=name)))


@extra("buffer-stop", needs=[train], weight=0.7)
def buffer_stop(draft):
    draft.add("buffer-stop", draft.by_track(draft.between(0.5, 1.5) * draft.run + 0.3))


@extra("casing", needs=[train])
def casing(draft):
    sizes = {name: draft.length(0.4) for name in ("length", "width", "thickness")}
    draft.add("casing", draft.by_track(draft.somewhere() + 0.5, draft.pick(1.2, 1.9, 2.2), 2.0), **sizes)
