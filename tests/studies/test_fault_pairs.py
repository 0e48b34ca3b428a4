import json
import random
import re
from functools import cache
from itertools import permutations
from pathlib import Path

import pytest
from stand_ins import crash, forked

from helpers import cli, wired
from lineside import Scenario
from lineside.studies.fault_effects import FaultEffects
from lineside.studies.study import Study
from lineside.studies.trials import run_case

# Two switches in series keep a lamp dark, so either can stick unnoticed.
TWO_SWITCHES = {
    "format": 1,
    "simulation": {"duration": "0.05 s"},
    "devices": {
        "supply": {"type": "supply"},
        "one": {"type": "switch"},
        "two": {"type": "switch"},
        "lamp": {"type": "lamp"},
    },
    "wires": {
        "feed": ["supply.plus", "one.com"],
        "link": ["one.no", "two.com"],
        "out": ["two.no", "lamp.a"],
        "back": ["lamp.b", "supply.minus"],
    },
    "expect": [{"tag": "safety", "never": "lamp lit"}],
}
BRIDGED = {(f"one:{a}", f"two:{b}") for a in ("short", "stuck-closed") for b in ("short", "stuck-closed")}


def pairs_of(scenario, *only, **options):
    return Scenario(scenario).faults(only, pairs=True, **{"workers": 1} | options)


def found(result):
    return {frozenset(pair.faults) for pair in result.pairs}


def by_running_all(scenario, result):
    """Plain runs of every pair that begins with a fault that nothing shows."""

    def failing(*faults):
        run = Scenario(scenario).changed(faults=faults).run()
        return {check.tag for case in run.cases for check in case.checks if not check.passed}

    alone = {entry.fault: failing(entry.fault) for entry in result.faults}
    seconds = [fault for fault, tags in alone.items() if "safety" not in tags]
    order = {fault: n for n, fault in enumerate(seconds)}
    pairs = [
        (a, b)
        for a, b in permutations(seconds, 2)
        if not alone[a] and (alone[b] or order[a] < order[b] or a.partition(":")[0] == b.partition(":")[0])
    ]
    return {frozenset(pair) for pair in pairs if "safety" in failing(*pair)}


def test_two_switches_in_series_fail_only_together():
    result = pairs_of(TWO_SWITCHES)
    assert {pair.faults for pair in result.pairs} == BRIDGED
    assert {each.fault for each in result.hidden[:4]} == {fault for pair in BRIDGED for fault in pair}
    assert [len(each.wrong_side_with) for each in result.hidden[:5]] == [2, 2, 2, 2, 0]
    assert any({"feed:open", "link:open", "lamp:open", "one:open"} <= set(group) for group in result.equivalent)
    assert result.pair_counts["runs"] < result.pair_counts["pairs"] / 4
    assert result == pairs_of(TWO_SWITCHES, workers=2)


def test_a_stick_relay_that_two_switches_release_is_held_only_if_both_are_bridged():
    closed = {"type": "switch", "closed": True}
    relay = {"type": "relay", "poles": 1, "held": True}
    scenario = TWO_SWITCHES | {
        "devices": TWO_SWITCHES["devices"] | {"one": closed, "two": closed, "relay": relay},
        "wires": wired(
            "supply.plus one.com",
            "one.no two.com",
            "two.no relay.com1",
            "relay.no1 relay.a lamp.a",
            "relay.b lamp.b supply.minus",
        ),
        "expect": [],
        "cases": {
            "held": {"expect": [{"tag": "service", "measure": "lamp.current", "min": "10 mA"}]},
            "released": {
                "actions": [{"at": "0.01 s", "do": ["one toggle", "two toggle"]}],
                "expect": [{"tag": "safety", "measure": "lamp.current", "max": "1 mA"}],
            },
        },
    }
    assert found(pairs_of(scenario, "one", "two", "relay")) == set(map(frozenset, BRIDGED))


def test_contacts_in_parallel_are_ranked_by_what_each_case_leaves_them_to_do():
    """Three contacts feed the lamp. One case loses the first part way through, and the other loses the last."""
    lit = [{"tag": "safety", "measure": "lamp.current", "min": "10 mA"}]
    scenario = TWO_SWITCHES | {
        "devices": {"supply": {"type": "supply"}, "relay": {"type": "relay", "poles": 3}, "lamp": {"type": "lamp"}},
        "wires": wired(
            "supply.plus relay.a relay.com1 relay.com2 relay.com3",
            "relay.no1 relay.no2 relay.no3 lamp.a",
            "relay.b lamp.b supply.minus",
        ),
        "expect": lit,
        "cases": {name: {"faults": [f"relay:no{n}-stuck-open@0.02 s"]} for name, n in (("first", 1), ("last", 3))},
    }
    first, middle, last = (f"relay:no{n}-stuck-open" for n in (1, 2, 3))
    result = pairs_of(scenario, "relay")
    assert found(result) == {frozenset((first, middle)), frozenset((middle, last))}
    assert (result.hidden[0].fault, result.hidden[0].wrong_side_with) == (middle, [first, last])


def test_a_second_fault_that_shows_by_itself_counts():
    scenario = TWO_SWITCHES | {"expect": [*TWO_SWITCHES["expect"], {"tag": "service", "never": "one closed"}]}
    result = pairs_of(scenario, "one", "two")
    assert ("two:short", "one:stuck-closed") in {pair.faults for pair in result.pairs}
    assert "one:stuck-closed" not in {each.fault for each in result.hidden}


def test_a_fault_that_only_brings_a_warning_is_hidden():
    rule = {"tag": "service", "never": "two overloaded", "while": "one opened"}
    result = pairs_of(TWO_SWITCHES | {"expect": [*TWO_SWITCHES["expect"], rule]}, "one", "two")
    assert {entry.fault for entry in result.faults if entry.verdict == "undecided"} == {"one:stuck-closed"}
    assert found(result) == set(map(frozenset, BRIDGED))


def test_a_case_that_watches_for_a_failing_is_not_reasoned_away():
    expect = [{"tag": "safety", "never": "lamp failed", "while": "link failed"}]
    result = pairs_of(TWO_SWITCHES | {"expect": expect}, "lamp:open", "link:open", "out:open")
    assert found(result) == {frozenset(("lamp:open", "link:open"))}


def test_opens_in_series_are_one_structure_until_a_second_fault_parts_them():
    with Study(Scenario(TWO_SWITCHES)._inner) as study:
        structure = FaultEffects(study.plans["default"]).structure
    assert structure(["one:open"]) == structure(["link:open"]) != structure([])
    assert structure(["one:open", "two:short"]) == structure(["link:open", "two:short"])
    assert structure(["one:open", "one:short"]) != structure(["link:open", "one:short"])


def test_no_part_reads_a_potential():
    """The reasoning holds only while parts know nothing but their own currents."""
    root = Path(__file__).parents[2]
    sources = [path for folder in ("devices", "physics") for path in (root / folder).rglob("*.py")]
    assert len(sources) > 50
    assert [path for path in sources if re.search(r"\.potentials?\b", path.read_text(encoding="utf-8"))] == []


def draw_circuit(rng):
    """Two relays, two switches, a lamp and one more part between a few wires."""
    extra = rng.choice([{"type": "diode"}, {"type": "capacitor", "capacitance": "100 uF"}, {"type": "lamp"}])
    devices = {
        "supply": {"type": "supply", "resistance": "1 ohm"},
        "key": {"type": "switch", "closed": rng.random() < 0.5},
        "r1": {"type": "relay", "poles": 1, "held": rng.random() < 0.3},
        "guard": {"type": "switch"},
        "r2": {"type": "relay", "poles": 1, **rng.choice([{}, {"rating": "0.5 A"}])},
        "lamp": {"type": "lamp"},
        "extra": extra,
    }
    nets = [["supply.plus", "key.com"], ["supply.minus", "r1.b", "r2.b", "lamp.b"], ["key.no", "r1.a"]]
    nets += [["r2.a", rng.choice(["r1.no1", "r1.nc1"])], ["guard.com", rng.choice(["r2.no1", "r2.nc1"])]]
    nets.append(["lamp.a", "guard.no"])
    for terminal in ("r1.com1", "r2.com1"):
        nets[rng.choice([0, 0, 2])].append(terminal)
    spare = [end for end in ("key.nc", "r1.no1", "r1.nc1", "r2.no1", "r2.nc1") if all(end not in net for net in nets)]
    for terminal in rng.sample(spare, 2):
        nets[rng.choice([2, 3, 4])].append(terminal)
    for terminal, net in zip(("extra.a", "extra.b"), sorted(rng.sample(nets, 2), key=len, reverse=True), strict=True):
        net.append(terminal)
    return {
        "format": 1,
        "simulation": {"duration": "0.2 s"},
        "devices": devices,
        "wires": wired(*map(" ".join, nets)),
        "actions": [{"at": "0.05 s", "do": "key toggle"}],
        "faults": rng.choice([[], [], ["r1:no1-stuck-closed@0.12 s"], ["wire_3:open@0.12 s"]]),
    }


def random_circuit(seed):
    """One whose lamp must end dark, and does even with its guard bridged. Its first relay must move as usual."""
    rng = random.Random(seed)
    while True:
        scenario = draw_circuit(rng)
        run = Scenario(scenario).changed(faults=["guard:short"]).run().cases[0]
        if abs(run.measures["lamp.current"]) < 0.01:
            break
    expect = [{"tag": "safety", "measure": "lamp.current", "max": "30 mA"}]
    moves = [f"r1 {event.kind}" for event in run.events if event.source == "r1" and event.kind != "failed"]
    return scenario | {"expect": expect + [{"tag": "service", "event": move} for move in moves[:1]]}


def check_claims(scenario, case, seed, singles, pairs):
    """Runs that are said to be the same must have the same events and measures, which is more than one verdict."""
    rng = random.Random(seed)
    with Study(Scenario(scenario)._inner, case) as study:
        effects, modes = FaultEffects(study.plans[case]), list(study.fault_modes[case])

    @cache
    def run(*faults):
        started = []
        result = run_case(study.scenario.plan(case, (), faults), True, prepare=started.append)
        events = sorted((e.source, e.kind, e.t) for e in result.events if e.kind != "failed")
        return events, result.measures, frozenset(started[-1].site.circuit.positions_met)

    claims, by_structure = [], {}
    for present in rng.sample(modes, singles):
        by_structure.setdefault(effects.structure([present]), (present,))
        for added in modes:
            pair = tuple(rng.sample((present, added), 2))
            if effects.changes_nothing(added, present, run(present)[2]) and added != present:
                claims.append((pair, (present,)))
            elif (first := by_structure.setdefault(effects.structure(pair), pair)) != pair:
                claims.append((pair, first))
    assert len(claims) > pairs
    for one, other in rng.sample(claims, pairs):
        (events, measures, _), (wanted, wanted_measures, _) = run(*one), run(*other)
        assert [event[:2] for event in events] == [event[:2] for event in wanted], (one, other)
        assert [event[2] for event in events] == pytest.approx([event[2] for event in wanted], abs=1e-5), (one, other)
        assert measures == pytest.approx(wanted_measures, rel=1e-3, abs=1e-6), (one, other)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_runs_that_are_reasoned_to_be_the_same_are_so(seed):
    check_claims(random_circuit(seed), "default", seed, singles=30, pairs=120)


@pytest.mark.slow
def test_that_holds_of_the_1973_design_too():
    check_claims("metro-stop", "red", 1, singles=15, pairs=40)


def check_random_circuit(seed, count):
    scenario = random_circuit(seed)
    singles = Scenario(scenario).faults(workers=1).faults
    safe = [entry.fault for entry in singles if entry.verdict in ("no-effect", "right-side", "undecided")]
    # Faults that close a path are the likeliest to light the lamp together.
    closing = [fault for fault in safe if re.fullmatch(r"(key|guard|r\d):(n.1-)?stuck-closed|guard:short", fault)]
    others = [fault for fault in safe if fault not in closing]
    result = pairs_of(scenario, *closing, *random.Random(seed).sample(others, count - len(closing)))
    assert found(result) == by_running_all(scenario, result)
    return result


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_it_finds_what_running_every_pair_finds(seed):
    result = check_random_circuit(seed, 20)
    assert result.pairs
    assert result.pair_counts["runs"] < result.pair_counts["pairs"]


def test_a_full_study_runs_every_pair():
    result = pairs_of(TWO_SWITCHES, "one", "lamp", "link", full=True)
    assert result.pair_counts["runs"] >= result.pair_counts["pairs"] == 28


@forked
def test_a_pair_that_crashes_is_an_error_and_is_not_listed(monkeypatch):
    crash(monkeypatch, lambda plan, shortcuts: set(plan.faults) == {"one:short", "two:short"})
    result = pairs_of(TWO_SWITCHES, "one", "two")
    assert {pair.faults for pair in result.pairs} == BRIDGED - {("one:short", "two:short")}
    assert len(result.errors) == 1


def test_the_command_says_how_many_runs_it_needs_and_ranks_the_hidden(tmp_path):
    (tmp_path / "a.yaml").write_text(json.dumps(TWO_SWITCHES))
    done = cli("faults", "a.yaml", "--pairs", "--workers", "1", "--report", "a.html", "--json", cwd=tmp_path)
    document = json.loads(done.stdout)
    assert f"need {document['pair_counts']['runs']} runs" in done.stderr
    assert {tuple(pair["faults"]) for pair in document["pairs"]} == BRIDGED
    assert "most need a periodic test" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_without_pairs_the_json_has_none_of_their_keys():
    assert "pairs" not in Scenario(TWO_SWITCHES).faults(["lamp"], workers=1).to_json()
