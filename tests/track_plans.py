"""Track plans of every kind, with no hints for the viewer."""


def straight(length):
    return {"straight": f"{length} m"}


def shift(aside, over, turn="left"):
    return {"shift": f"{aside} m", "over": f"{over} m", "turn": turn}


def bend(degrees, radius, turn="left"):
    return {"angle": f"{degrees} deg", "radius": f"{radius} m", "turn": turn}


def on(track, at, kind, **settings):
    return {"type": kind, "track": track, "at": f"{at} m", **settings}


def signal(track, at, aspect="danger", **settings):
    return on(track, at, "signal", **{"aspect": aspect, "offset": "2.6 m", **settings})


def train(track, at, cars=1, **settings):
    return {"vehicles": ["metro-car"] * cars, "track": track, "at": f"{at} m", **settings}


def oval(radius, turn="left", **settings):
    return {"closed": True, "segments": [straight(300), bend(180, radius, turn)] * 2, **settings}


LOOP = [shift(4.5, 35), straight(80), shift(4.5, 35, "right")]
LAYOUTS = {
    "double-track": {
        "tracks": {
            "up": {"segments": [straight(900)]},
            "down": {"x": "900 m", "y": "4.5 m", "heading": "180 deg", "segments": [straight(900)]},
            "across": {"leaves": "west", "joins": "east", "segments": [shift(4.5, 40)]},
            "siding": {"leaves": "yard", "segments": [shift(5, 40, "right"), straight(100)]},
        },
        "devices": {
            "west": on("up", 400, "points", lie="reverse"),
            "east": on("down", 460, "points", lie="reverse"),
            "yard": on("up", 560, "points"),
            # Each stands between the tracks, nearer to the other one.
            "U1": signal("up", 200, "clear"),
            "U2": signal("up", 520),
            "D1": signal("down", 200),
            "D2": signal("down", 600, "clear"),
            "buffers": on("siding", 138, "buffer-stop"),
        },
        "trains": {"A": train("up", 180, cars=3), "B": train("down", 194)},
    },
    "loop-on-a-bend": {
        "tracks": {
            "line": {"heading": "100 deg", "segments": [bend(120, 200), straight(200), bend(150, 150, "right")]},
            "loop": {"leaves": "entry", "joins": "exit", "segments": LOOP},
        },
        "devices": {
            "entry": on("line", 440, "points"),
            "exit": on("line", 590, "points", facing="backward"),
            "S1": signal("line", 100),
            "S2": signal("line", 900, "clear"),
        },
        "trains": {"A": train("line", 60), "B": train("loop", 100, cars=2)},
    },
    "fork": {
        "tracks": {
            "line": {"segments": [straight(300), bend(60, 80, "right"), bend(150, 80)]},
            "back": {"leaves": "neck", "segments": [bend(60, 80), bend(140, 80, "right")]},
        },
        "devices": {"neck": on("line", 300, "points", lie="reverse"), "S1": signal("line", 100, "clear")},
        "trains": {"A": train("line", 60), "B": train("back", 150)},
    },
    "reversing-loop": {
        "tracks": {
            "line": {"segments": [straight(400)]},
            "round": {
                "leaves": "out",
                "joins": "in",
                "segments": [straight(30), bend(60, 80, "right"), bend(300, 80), bend(60, 80, "right"), straight(10)],
            },
        },
        "devices": {"out": on("line", 300, "points"), "in": on("line", 320, "points"), "S1": signal("line", 100)},
        "trains": {"A": train("line", 60), "B": train("round", 400, cars=2)},
    },
    "two-ovals": {
        "tracks": {
            "outer": oval(100),
            "inner": oval(95, y="5 m"),
            "loop": {
                "leaves": "entry",
                "joins": "exit",
                "segments": [shift(4.5, 35, "right"), straight(80), shift(4.5, 35)],
            },
        },
        "devices": {
            "entry": on("outer", 60, "points"),
            "exit": on("outer", 210, "points", facing="backward"),
            "S1": signal("outer", 280, offset="-2.6 m"),
            "S2": signal("outer", 800, "clear", offset="-2.6 m"),
            "S3": signal("inner", 700),
        },
        "trains": {"A": train("outer", 20, cars=3), "B": train("inner", 450, cars=2, facing="backward")},
    },
    "clockwise": {
        "tracks": {
            "line": oval(100, "right"),
            "spur": {"leaves": "spur_points", "segments": [bend(90, 100), straight(50)]},
        },
        "devices": {
            "spur_points": on("line", 100, "points"),
            "S1": signal("line", 50),
            "S2": signal("line", 700, "clear"),
        },
        "trains": {"A": train("line", 400), "B": train("spur", 150)},
    },
    "junction": {
        "tracks": {
            "main": {"segments": [straight(1200)]},
            "branch": {"leaves": "junction", "segments": [bend(90, 200, "right"), straight(3000)]},
            "bay": {"leaves": "bay_points", "segments": [shift(4.5, 40), straight(80)]},
        },
        "devices": {
            "junction": on("main", 400, "points", lie="reverse"),
            "bay_points": on("branch", 500, "points"),
            "home": signal("main", 300, "clear"),
            "M1": signal("main", 900),
            "B1": signal("branch", 800),
        },
        "trains": {"A": train("main", 250, cars=4), "B": train("bay", 100)},
    },
}
