import gc
import weakref

from lineside.scenario.loader import Scenario
from lineside.world.core import memo
from lineside.world.core.doubts import gathering_doubts, note_doubts


def test_only_the_very_same_objects_share_a_result():
    copy = memo.by_identity(list)
    one, alike = [1], [1]
    assert copy(one) is copy(one)
    assert copy(alike) is not copy(one)


def test_a_new_object_at_a_dead_ones_address_gets_its_own_result(monkeypatch):
    monkeypatch.setattr(memo, "_MOST_KEPT", 7)
    total = memo.by_identity(sum)
    assert [total([n, n]) for n in range(100)] == list(range(0, 200, 2))


def test_doubts_are_noted_on_every_use():
    doubtful = memo.by_identity(note_doubts)
    doubts = ["taken as milliamperes"]
    for _ in range(2):
        with gathering_doubts() as noted:
            doubtful(doubts)
        assert noted == doubts


def test_a_long_study_holds_only_what_its_latest_samples_read():
    supply = {"type": "supply", "voltage": "$voltage"}
    document = {
        "format": 1,
        "assemblies": {"bank": {"settings": {"voltage": {"default": "12 V"}}, "devices": {"supply": supply}}},
        "devices": {"bank": {"type": "bank"}, "relay": {"type": "relay"}},
    }
    scenario = Scenario(document)
    placed_first = scenario.plan().placements["relay"]
    sample = scenario.plan(settings=["bank.voltage=11 V"])
    placed_once = weakref.ref(sample.placements["bank.supply"])
    del sample
    for number in range(100):
        latest = scenario.plan(settings=[f"bank.voltage={12 + number} V"])
    gc.collect()
    assert placed_once() is None
    assert latest.placements["relay"] is placed_first
