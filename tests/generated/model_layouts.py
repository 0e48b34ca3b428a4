"""Makes a model railway from a seed: motored locomotives on curves, and rails that are switched under them."""

import math
import random

_SCALES = {"H0": 87, "N": 160, "O": 45}


def generate(seed, later=0.0):
    """Returns what a scenario's file would hold, and its scale. `later` puts off its actions, in s."""
    rng = random.Random(seed)
    gauge = rng.choice(["H0", "H0", "N", "O"])
    scale = _SCALES[gauge]
    size = 87 / scale

    def length(in_h0):
        return f"{in_h0 * size:.7f} m"

    duration = rng.uniform(1.5, 4)
    straight, radius = rng.uniform(0.05, 0.4), rng.uniform(0.3, 0.7)
    turn, other_turn = rng.choice(["left", "right"]), rng.choice(["left", "right"])
    closed = rng.random() < 0.6
    half = [{"straight": length(straight)}, {"angle": "180 deg", "radius": length(radius), "turn": turn}]
    winding = [{"arc": length(0.4), "radius": length(radius), "turn": way} for way in (turn, other_turn, turn)]
    segments = half * 2 if closed else [{"straight": length(1)}, *winding, {"straight": length(2)}]
    loop = 2 * (straight + math.pi * radius)
    start = rng.uniform(0, loop) if closed else rng.uniform(0.9, 1.6)

    def at(ahead):
        return length((start + ahead) % loop if closed else start + ahead)

    vehicle = {"like": rng.choice(["pattern-locomotive"] * 3 + ["pattern-wagon", "pattern-coach"]), "scale": gauge}
    vehicle["mass"] = f"{rng.uniform(0.15, 0.45) * size**2:.5f} kg"
    train = {"vehicles": ["engine"], "driver": "scripted", "adhesion": rng.choice([0.15, 0.2, 0.3])}
    motor = {
        "type": "motor",
        "gear_ratio": rng.uniform(20, 40) * size,
        "inertia": f"{rng.choice([0.5, 2, 2, 6])} g cm²",
    }
    supply = {"type": "supply", "voltage": f"{rng.uniform(6, 14):.3f} V", "resistance": "0.5 ohm"}
    stop = rng.uniform(0.02, 0.3)
    document = {
        "format": 1,
        "simulation": {"duration": f"{duration:.3f} s"},
        "tracks": {"line": {"gauge": gauge, "closed": closed, "segments": segments}},
        "vehicles": {"engine": vehicle},
        "trains": {"train": train | {"at": at(0), "facing": rng.choice(["forward", "backward"])}},
        "devices": {
            "supply": supply,
            "feed": {"type": "switch"},
            "live": {"type": "fed-rail", "at": "0 m"},
            "common": {"type": "fed-rail", "at": "0 m", "conductor": "left"},
            "stop": {"type": "fed-rail", "at": at(stop), "length": length(rng.uniform(0.1, 0.35))},
            "mark": {"type": "resistor", "resistance": "1 kohm", "at": at(rng.uniform(0.15, 0.4))},
        },
        "wires": {"plus": ["supply.plus", "live.a", "feed.com"], "fed": ["feed.no", "stop.a"]},
        "actions": [{"at": f"{rng.uniform(0.3, 0.9) * duration + later:.4f} s", "do": "feed toggle"}],
        "expect": [
            {"tag": "service", "event": "stop occupied"},
            {"tag": "safety", "always": "train started", "while": "train between stop and mark"},
        ],
    }
    devices, wires = document["devices"], document["wires"]
    wires["minus"] = ["supply.minus", "common.a"]
    _add_drive(document, "train", motor, length(0.04))
    if rng.random() < 0.3:
        document["trains"]["other"] = train | {"at": at(loop / 2 if closed else 1.0)}
        _add_drive(document, "other", motor | {"gear_ratio": 30 * size}, length(0.04))

    extra = rng.choice(["none", "none", "capacitor", "slow", "half-wave", "passing", "brake", "post", "section"])
    if extra == "capacitor":
        devices["smoothing"] = {"type": "capacitor", "capacitance": rng.choice(["100 nF", "470 uF"])}
        wires["train_a"].append("smoothing.a")
        wires["train_b"].append("smoothing.b")
    elif extra == "slow":
        devices["dropper"] = {"type": "resistor", "resistance": f"{rng.uniform(10, 80):.2f} ohm"}
        wires["plus"].append("dropper.a")
        wires["fed"].append("dropper.b")
    elif extra == "half-wave":
        supply |= {"alternating": True, "voltage": "14 V"}
        devices["rectifier"] = {"type": "diode"}
        wires["plus"][0] = "rectifier.b"
        wires["wave"] = ["supply.plus", "rectifier.a"]
        document["simulation"]["duration"] = "0.6 s"
    elif extra == "passing":
        document["actions"] = [{"when": "train passes mark", "do": "feed toggle"}]
    elif extra == "brake":
        document["actions"].append({"at": f"{rng.uniform(0.2, 0.8) * duration + later:.4f} s", "do": "train emergency"})
    elif extra == "post":
        offset = length(rng.choice([-1, 1]) * rng.uniform(0.018, 0.035))
        devices["post"] = {"type": "signal", "at": at(rng.uniform(0.15, 0.3)), "offset": offset}
    elif extra == "section":
        devices["section"] = {"type": "rail-section", "at": at(rng.uniform(0.05, 0.2)), "length": length(0.1)}
    return document, scale


def _add_drive(document, train, motor, at):
    mounting = {"train": train, "at": at}
    document["devices"] |= {f"{train}_motor": motor | mounting, f"{train}_pickup": {"type": "wheel-pickup"} | mounting}
    for end in "ab":
        document["wires"][f"{train}_{end}"] = [f"{train}_pickup.{end}", f"{train}_motor.{end}"]
