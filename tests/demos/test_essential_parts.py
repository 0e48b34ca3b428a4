"""Disabling any essential part of a demo makes one of its cases fail.

Every part that has fault modes is essential, unless `TABLE` says otherwise. Wires are left to `lineside faults`.
"""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache

import pytest

from lineside.devices.base.part import Part
from lineside.scenario.library import demos
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Shortcuts, Simulation
from lineside.studies.trials import ANY_FAILURE, run_case

# A part is disabled by the first of these modes that it has.
DISABLING_MODES = ("missing", "jammed", "open", "stuck-open")


@dataclass(frozen=True)
class Entry:
    """Patterns are the shell's, several to a string. One that matches an assembly matches all its parts."""

    spare: dict[str, str] = field(default_factory=dict)
    """Patterns of the parts that no case needs, and why. The cases must pass without them."""
    stands_for: dict[str, str] = field(default_factory=dict)
    """A part or assembly that is tried, and patterns of its repeats, which by symmetry are not."""
    first: dict[str, str] = field(default_factory=dict)
    """A case, and patterns of the parts to try in it first. This only saves time."""


METRO_RESET = {"cab.counter_32": "Nobody presses button 27 here; metro-terminus does"}
MODEL_OPTIONS = {
    "drive_?.rectifier drive_?.lamp drive_?.lamp_switch": "They are switched in only in model-block-variants",
    "block.switch_5": "It stays open here; model-block-variants closes it",
    "drive_?.bypass": "Without it the motor is fed through the rectifier",
}

TABLE = {
    "aws": Entry(),
    "metro-rejected": Entry(spare={**METRO_RESET, "pickup.reed_13": "This design has no second reed"}),
    "metro-service": Entry(
        spare={
            **METRO_RESET,
            "feed.button feed.timer feed.lamp": "Nobody uses the override here; metro-terminus does",
            "signal cab.lamp_33 cab.controller": "Rough track does not bear on these; metro-stop needs them",
        },
        first={"green": "plate.coil supply_37 feed line_clear pickup.reed_13 cab.battery cab.valve_31"},
    ),
    "metro-stop": Entry(
        spare={**METRO_RESET, "feed.button feed.timer feed.lamp": "Nobody uses the override here; metro-terminus does"}
    ),
    "metro-terminus": Entry(
        spare={"starter_feed.button starter_feed.timer starter_feed.lamp": "Only the home signal is overridden"},
        first={
            "cheat": "home_plate.magnet front_pickup.re*_1[26] front_pickup.coil_14 front_cab.re* front_cab.[sv]*",
            "reset": "front_cab",
            "override": "front_pickup.reed_13",
            "override-lapsed": "home_feed.button home_feed.timer home_feed.lamp",
            "starter-red": "starter_plate.magnet rear_pickup.re*_1[26] rear_pickup.coil_14 rear_cab",
            "reversal": "home starter crossover home_plate.coil home_feed.track_relay platform_free supply_37 throat",
            "unmirrored": "starter_plate.coil starter_feed.track_relay throat_resistor rear_pickup.reed_13",
        },
    ),
    "model-beam": Entry(),
    "model-block-3": Entry(
        spare=MODEL_OPTIONS,
        stands_for={
            "block.B2": "block.B?",
            "block.T2": "block.T?",
            "block.W2": "block.W?",
            "block.signal_2": "block.signal_?",
            "drive_1": "drive_?",
        },
    ),
    "model-block-5": Entry(
        spare=MODEL_OPTIONS,
        stands_for={
            "block.B2": "block.B?",
            "block.T2": "block.T?",
            "block.W2": "block.W?",
            "block.W4_far": "block.W?_far",
            "block.signal_2": "block.signal_?",
            "drive_2": "drive_?",
        },
    ),
    "model-block-variants": Entry(
        spare={
            "block.W?_far block.[TW][456] block.B[56]": "Only the deadlock has these, and they feed no locomotive",
            "drive_?.bypass": "Without it the motor is fed through the rectifier",
            "drive_1.lamp drive_1.lamp_switch": "The lit coach takes the place of loco_2",
        },
        stands_for={
            "block.B2": "block.B?",
            "block.T2": "block.T?",
            "block.W2": "block.W?",
            "block.signal_2": "block.signal_?",
            "drive_2": "drive_?",
        },
        first={"switch-5": "block.switch_5", "half-wave": "drive_2.rectifier", "lit-coach": "drive_2.lamp*"},
    ),
    "model-hall": Entry(),
    "model-photocell": Entry(),
    "model-reed": Entry(),
    "track-circuit": Entry(),
    "model-reflective": Entry(),
    # The 1929, 1931 and 1962 demos.
    "light-stop": Entry(
        spare={"knife": "The signal's arm works it, so its winding is idle; test_light.py jams it"},
        first={"clear": "signal lever battery cab_beam cab.box cab.valve", "reset": "cab.reset"},
    ),
    "light-service": Entry(
        spare={
            "knife": "The signal's arm works it, so its winding is idle; test_light.py jams it",
            "cab.reset": "No case goes on after a stop",
        },
        first={"clear": "signal lever battery cab_beam cab.box cab.valve"},
    ),
    "tripcock": Entry(spare={"arm": "The signal works it, so its winding is idle; test_tripcock.py jams it"}),
    "speed-trap": Entry(
        spare={"stop.cab.reset": "No case goes on after a stop"},
        stands_for={"K_timer.post": "L_timer.post"},
        first={
            "lamps-slow": "K_timer.post stop.side.valve stop.side.box.battery",
            "lamps-fast": "stop.side.cell stop.side.box.[cr]* stop.side.stick stop.side.reset",
        },
    ),
    "light-steam": Entry(
        spare={
            "block.knife_*": "The signals' arms work them, so their windings are idle; test_light.py jams one",
            "block.restorer_*.drain": "It is for the next train to pass the post; test_light.py runs three",
            "first_stop.cab.reset": "The first engine is never tripped",
            "points": "They are locked, and never move",
        },
        stands_for={
            "block.post_1": "block.post_?",
            "block.restorer_2": "block.restorer_?",
            "second_stop": "first_stop",
        },
    ),
    "light-block": Entry(
        stands_for={"block.post_6": "block.post_?", "block.S6": "block.S?", "block.C5": "block.C?", "Y_gear": "?_gear"},
    ),
    "light-limits": Entry(
        spare={
            "block.exit block.restorer_2.filler block.restorer_2.drain": "No train goes on from section 1",
            "block.knife_*": "The signals' arms work them, so their windings are idle",
            "*.occupied": "These lamps only inform the signalman",
            "second_stop.cab.reset": "The second engine is never tripped",
        }
    ),
    "contact-block": Entry(
        spare={
            "block.contact_4 block.contact_104": "They act only if a pulse fails, as in contact-limits",
            "first_gear.alarm_18 first_gear.bar_13_* first_gear.battery first_gear.hold": "It never gets the alarm",
            "first_gear.reset first_gear.horn first_gear.brake_switch first_gear.valve": "It never gets the alarm",
            "second_gear.bar_12_left": "Running forwards, the second train is stopped before it sends a pulse",
        },
        stands_for={
            "block.sector_1": "block.sector_?",
            "block.contact_112_1": "block.contact_112_?",
            "block.contact_114_1": "block.contact_114_?",
        },
        first={
            "opposing": "second_gear.bar_12_right block.contact_114_1",
            "joint": "block.contact_112_1 second_gear",
            "long-sector": "block.contact_102 block.sector_1 second_gear.bar_13_right",
            "following": "block.contact_2",
        },
    ),
    "contact-limits": Entry(
        spare={
            "block.sector_2 block.sector_3 block.contact_11?_2 block.contact_102": "No train relies on these",
            "block.sector_1.far.earth_8": "Wire 10 leads to the other earth",
            "first_gear.bar_*_right": "The first train always runs forwards, with the contacts on its left",
        },
        first={
            "no-resistor-28": "block.sector_1.near.earth_8",
            "contact-too-high": "first_gear.brake_switch first_gear.valve",
            "close-together": "block.contact_4 block.contact_104 block.sector_1 *_gear",
            "close-follower": "block.contact_11?_1 second_gear.bar_*_left",
            "alarm-ignored": "block.contact_2",
        },
    ),
    "contact-terminus": Entry(
        spare={
            "*.contact_[234] *.near.coil_27 *.near.resistor_28": "No train passes the sector's other end",
            "*.earth_8": "Either will do, through wire 10",
            "points_7?": "They are set before each case, and never move",
        },
        stands_for={
            "station.relay_55": "station.relay_?5",
            "station.switch_77": "station.switch_7?",
            "station.throat_1.relay_56": "station.throat_1.relay_66",
            "station.board_1.lamp_44": "station.board_1.lamp_54",
            "station.board_1.lamp_62": "station.board_1.lamp_63",
        },
        first={
            "blocked-by-hand": "station.switch_77",
            "departure-refused": "*.contact_114 gear.bar_13_right gear.brake_switch gear.valve",
            "departure": "*.near.relay gear.bar_12_right",
            "occupied-track": "*.contact_112 *.relay_46 *.lamp_52 gear",
        },
    ),
    "contact-terminus-limits": Entry(
        spare={
            "gear.bar_*_left *.contact_[234] *.contact_112 *.contact_123 *.near.coil_27 *.near.resistor_28": (
                "The train meets only contacts 114 and 103, on its right"
            ),
            "*.earth_8": "Either will do, through wire 10",
            "points_7? station.relay_?5 station.switch_7? *.relay_?6 *.lamp_4? *.lamp_5[234] *.lamp_6?": (
                "The failure is the sector's, whatever the route"
            ),
        }
    ),
    "pedal-box": Entry(first={"release": "release cable_23", "backward": "box.pedal_6"}),
    "pedal-limits": Entry(spare={"release cable_23": "No train reaches box 4"}),
    "pedal-line": Entry(
        spare={"?_west ?_east": "The points are sprung, and nothing throws them"},
        stands_for={"CB": "AB BC BA"},
        first={"up-first": "CB"},
    ),
    "pedal-remote": Entry(
        spare={"*.pedal_6": "The train runs one way only", "line_box.coupling_13": "No wire is hooked to it"}
    ),
    "level-crossing": Entry(
        stands_for={
            "west_box": "east_box",
            "west_release": "east_release",
            "west_wire": "east_wire",
            "west_cable": "east_cable",
            "from_west": "from_east",
        },
        first={"from-east": "west_box.pedal_6"},
    ),
}


class Demo:
    """A demo's parts, sorted by its entry."""

    def __init__(self, name, entry):
        self.scenario, self.entry = Scenario(name), entry
        self.kinds, self.faults, self.parts_in = {}, {}, {}
        for case in self.scenario.cases:
            with Simulation(self.scenario.plan(case), shortcuts=Shortcuts()) as simulation:
                parts = [part for part in simulation.actors.values() if isinstance(part, Part) and part.fault_modes()]
            self.parts_in[case] = {part.name for part in parts}
            self.kinds |= {part.name: part.kind for part in parts}
            self.faults |= {part.name: disabling_fault(part) for part in parts}
        spare = [part for patterns in entry.spare for part in self.kinds if matching_id(part, patterns)]
        self.spare = list(dict.fromkeys(spare))
        self.stand_ins = {
            part: tried + part.removeprefix(repeat)
            for tried, patterns in entry.stands_for.items()
            for part in self.kinds
            if part not in self.spare and (repeat := matching_id(part, patterns)) and repeat != tried
        }
        self.essential = [part for part in self.kinds if part not in self.spare and part not in self.stand_ins]

    def failing_case(self, parts, cases):
        """The first of the cases that fails with these parts disabled. A crash is raised, and is no failure."""
        for case in cases:
            if faults := [self.faults[part] for part in parts if part in self.parts_in[case]]:
                plan = self.scenario.plan(case, faults=faults)
                if not run_case(plan, shortcuts=True, gives_up_on=ANY_FAILURE).passed:
                    return case
        return None

    def unmissed_parts(self):
        """The essential parts without which every case passes."""
        unmissed, cases = [], list(self.scenario.cases)
        for part in self.essential:
            hinted = [case for case, patterns in self.entry.first.items() if matching_id(part, patterns)]
            failing = self.failing_case([part], dict.fromkeys(hinted + cases))
            if failing is None:
                unmissed.append(part)
            elif not hinted:
                # The next part is a neighbour, which the same case is likely to need.
                cases.remove(failing)
                cases.insert(0, failing)
        return unmissed

    def needed_spares(self):
        """The spare parts without which a case fails."""
        return self.needed_among(self.spare, self.scenario.cases)

    def needed_among(self, parts, cases):
        """Tries them all at once, and then by halves in any case that fails, since two may back each other up."""
        failing = [case for case in cases if self.failing_case(parts, [case])]
        if not failing:
            return []
        if len(parts) == 1:
            return parts
        half = len(parts) // 2
        return self.needed_among(parts[:half], failing) + self.needed_among(parts[half:], failing)

    def mistakes(self):
        """What is wrong with the entry, as far as can be told without a run."""
        entry = self.entry
        patterns = " ".join([*entry.spare, *entry.stands_for, *entry.stands_for.values(), *entry.first.values()])
        found = [
            f"{pattern} matches no part"
            for pattern in patterns.split()
            if not any(matching_id(part, pattern) for part in self.kinds)
        ]
        found += [f"{parts} needs a reason" for parts, reason in entry.spare.items() if len(reason.split()) < 3]
        found += [f"there is no case {case}" for case in entry.first if case not in self.scenario.cases]
        found += [
            f"{tried} cannot stand for {part}"
            for part, tried in self.stand_ins.items()
            if tried not in self.essential or self.kinds[tried] != self.kinds[part]
        ]
        return found


def disabling_fault(part):
    modes = [mode for mode in DISABLING_MODES if mode in part.fault_modes()]
    assert modes, f"add the mode that disables a {part.kind} to DISABLING_MODES"
    return f"{part.name}:{modes[0]}"


def matching_id(part, patterns):
    """The part's id, or that of an assembly round it, if a pattern matches it."""
    words = part.split(".")
    ids = [".".join(words[:count]) for count in range(1, len(words) + 1)]
    return next((name for name in ids for pattern in patterns.split() if fnmatchcase(name, pattern)), None)


@cache
def listed(name):
    return Demo(name, TABLE[name])


def test_every_demo_has_an_entry():
    assert sorted(TABLE) == sorted(demos())


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLE)
def test_some_case_fails_without_each_essential_part(name):
    assert listed(name).essential
    assert listed(name).unmissed_parts() == []


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLE)
def test_the_entry_is_not_stale(name):
    assert listed(name).mistakes() == []
    assert listed(name).needed_spares() == []


def test_a_part_that_no_case_needs_is_found():
    # The rejected design has no use for the second reed.
    assert "pickup.reed_13" in Demo("metro-rejected", Entry(spare={"cab": "Not tried here"})).unmissed_parts()


def test_an_essential_part_cannot_be_passed_off_as_spare():
    assert Demo("model-reed", Entry(spare={"magnet": "It does nothing"})).needed_spares() == ["magnet"]


@pytest.mark.parametrize(
    ("entry", "mistake"),
    [
        (Entry(spare={"lamp": "It has been removed"}), "lamp matches no part"),
        (Entry(spare={"reed": ""}), "reed needs a reason"),
        (Entry(first={"sideways": "reed"}), "there is no case sideways"),
        (Entry(stands_for={"reed": "magnet"}), "reed cannot stand for magnet"),
    ],
)
def test_a_wrong_entry_is_found(entry, mistake):
    assert Demo("model-reed", entry).mistakes() == [mistake]
