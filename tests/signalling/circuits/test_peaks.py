"""Peaks and least values count the state that a run starts in, its last instant, and nothing that never came."""

import math

import magpylib
import pytest

from helpers import line, run, simulate, wired

SUPPLY = {"type": "supply", "resistance": "0 ohm"}


def keyed(part, closed, toggles, terminals=("a", "b")):
    return {
        "tracks": line(),
        "devices": {"supply": SUPPLY, "key": {"type": "switch", "closed": closed}, "part": part},
        "wires": wired("supply.plus key.com", f"key.no part.{terminals[0]}", f"part.{terminals[1]} supply.minus"),
        "actions": [{"at": f"{time} s", "do": "key toggle"} for time in toggles],
    }


def test_a_reed_at_rest_reports_the_field_that_it_stands_in():
    place = {"at": "9 m", "axis": "upright"}
    magnet = {"type": "magnet", "height": "0 mm", "diameter": "12 mm", "thickness": "3 mm", "remanence": "1.3 T"}
    result = run(tracks=line(), devices={"magnet": magnet | place, "reed": {"type": "reed", "height": "1 mm"} | place})
    disc = magpylib.magnet.Cylinder(dimension=(0.012, 0.003), polarization=(0, 0, 1.3))
    assert result.measures["reed.peak_field"] == pytest.approx(disc.getB((0, 0, 0.0025))[2], rel=1e-3)


def test_a_field_that_is_cut_off_in_mid_step_peaks_there():
    def peak(step):
        blocks = keyed({"type": "electromagnet", "at": "9 m", "height": "0 m"}, False, [0.101, 0.103])
        blocks["devices"]["reed"] = {"type": "reed", "at": "9 m", "height": "20 mm"}
        return run(simulation={"step": step}, duration="0.2 s", **blocks).measures["reed.peak_field"]

    assert peak("20 ms") == pytest.approx(peak("1 ms"), rel=1e-3)


def test_a_relays_peak_counts_the_start_and_the_last_step():
    with simulate(**keyed({"type": "relay"}, True, [0])) as simulation:
        assert simulation.result().measures["part.peak_current"] == pytest.approx(24 / 275.02)
    with simulate(**keyed({"type": "relay"}, False, [0.005])) as simulation:
        simulation.step()
        risen = 1 - math.exp(-0.005 * 275 / 1.2 / 1.01)
        assert simulation.result().measures["part.peak_current"] == pytest.approx(24 / 275 * risen, rel=1e-3)


@pytest.mark.parametrize("closes", [0.004, 0.0055, 0.007, 0.0085])
def test_a_hump_of_current_has_one_top_however_often_the_run_is_paused(closes):
    blocks = keyed({"type": "relay", "pick_up": "1 A"}, False, [closes]) | {"duration": "0.1 s"}
    blocks["devices"]["store"] = {"type": "capacitor", "capacitance": "100 uF"}
    blocks["wires"] = wired("supply.plus key.com", "key.no part.a", "part.b store.a", "store.b supply.minus")
    with simulate(**blocks) as paused:
        while not paused.finished:
            paused.run(paused.time + 0.005)
        peak = paused.result().measures["part.peak_current"]
    assert peak == pytest.approx(run(**blocks).measures["part.peak_current"], rel=1e-7)


def test_a_cell_that_starts_in_the_dark_has_been_that_dark():
    blocks = keyed({"type": "beam", "at": "9 m", "height": "1 m"}, False, [0], ("lamp_a", "lamp_b"))
    assert run(**blocks).measures["part.least_response"] == pytest.approx(0.02)


def test_recording_a_transistor_changes_nothing_and_sets_no_timer():
    devices = {
        "supply": SUPPLY,
        "key": {"type": "switch"},
        "bias": {"type": "resistor", "resistance": "100 kohm"},
        "store": {"type": "capacitor", "capacitance": "100 uF"},
        "t": {"type": "transistor", "polarity": "npn", "saturation_current": "10 fA"},
        "relay": {"type": "relay", "pick_up": "15 mA"},
    }
    nets = "supply.plus key.com", "key.no bias.a relay.a", "bias.b t.base store.a", "relay.b t.collector"
    blocks = {"devices": devices, "wires": wired(*nets, "t.emitter store.b supply.minus")}
    seen = []
    for recording in (False, True):
        with simulate(recording, actions=[{"at": "0.1 s", "do": "key close"}], **blocks) as simulation:
            due = []
            while not simulation.finished:
                simulation.step()
                due.append(simulation.site.clock.next_event_time())
            result = simulation.result()
            seen.append((due, result.events, result.measures))
    assert seen[0] == seen[1]
    assert (simulation.site.traces["t.on"].at(0.2), simulation.site.traces["t.on"].at(0.9)) == (0, 1)
